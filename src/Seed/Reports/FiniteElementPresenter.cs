using System.Text.Json.Nodes;
using Dft.Numerics.Algebra;
using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.OnFiniteElements;
using Dft.Numerics.UnitCell;

namespace Dft.Seed.Reports;

/// <summary>Presents a periodic cell on finite elements.</summary>
internal class FiniteElementPresenter(Outcome run, MeshRule rule) : Presenter(run)
{
    /// <summary>The summary shows only the highest levels.</summary>
    private const int MostLevels = 8;

    public override long Atoms => Model.Crystal.Atoms.Length;

    public override double? FreeEnergyPerAtom => Result.FreeEnergyPerAtom;

    public override Mat3? SpecimenStress => Result.Bulk.Stress;

    protected FiniteElementResult Result => ResultAs<FiniteElementResult>();

    private FiniteElementSettings FinalMesh => Run.History.Discretisation!.Cell.FiniteElements!;

    private double ErrorPerAtomEv => Result.Diagnostics.Error / Atoms * Units.EvPerHartree;

    public override void AddSummary(SummaryRows rows)
    {
        rows.AddRelaxationEnergy(Run);
        rows.AddElasticConstants(Result);
        rows.AddFreeEnergy(FreeEnergyPerAtom);
        rows.AddEntropy(Result.Bulk, Model.Smearing);
        if (rule.IsMolecule)
            rows.Add("total free energy", $"{Result.FreeEnergyPerAtom * Atoms:F6} Ha");
        else
            rows.AddStress(Result.Bulk);

        AddDiagnostics(rows, Result.Diagnostics);
    }

    public override void AddResults(JsonObject json)
    {
        json.AddRelaxationEnergy(Result);
        json.AddFreeEnergy(FreeEnergyPerAtom);
        json.AddEntropy(Result.Bulk, Model.Smearing);
        if (!rule.IsMolecule)
            json.AddStress(Result.Bulk);

        json.AddElasticConstants(Result);
        AddDiagnostics(json, Result.Diagnostics);
    }

    public override void AddGridSettings(JsonObject numerics, UnitCellSettings? cell)
    {
        var mesh = cell?.FiniteElements;
        numerics.Put("element_order", mesh?.Order);
        numerics.Put("element_size", Json.Setting(Model.Overrides.ElementSize, "bohr"));
        if (mesh is not null)
            numerics.Put("mesh_tolerance", Json.Setting(rule.Tolerance, "Ha"));

        if (rule.IsMolecule)
            numerics.Put("vacuum", Json.Setting(rule.Vacuum, "bohr"));

        if (Model.Crystal.Species.Any(ion => ion.IsAllElectron))
            numerics.Put("enrichment", mesh?.Enriched);

        numerics.Put("spectrum_splitting", mesh?.SpectrumSplitting);
    }

    public override void AddGridForecast(SummaryRows rows, UnitCellSettings cell) =>
        rows.Add(
            "first mesh",
            $"{Describe(cell.FiniteElements!)}{KMeshClause(cell)}; refining it costs more"
        );

    private static string Describe(FiniteElementSettings mesh) =>
        $"{mesh.Elements} elements of order {mesh.Order}, {mesh.Unknowns:N0} unknowns";

    private static string DescribeLevels(ImmutableArray<double> levels)
    {
        string omitted = levels.Length > MostLevels ? "… " : "";
        var highest = levels.TakeLast(MostLevels).Select(level => $"{level * Units.EvPerHartree:F3}");
        return $"{omitted}{string.Join(' ', highest)} eV; the last is empty";
    }

    private static string Describe(FrozenCoreErrors errors) =>
        $"errs the core's density by {errors.CoreDensityError:0.00000}, "
        + $"the whole density by {errors.DensityError:0.00000}, "
        + $"and the energy by {errors.EnergyError * Units.EvPerHartree * 1000:0.000} meV";

    private void AddDiagnostics(SummaryRows rows, MeshDiagnostics diagnostics)
    {
        if (!diagnostics.Levels.IsEmpty)
            rows.Add("levels", DescribeLevels(diagnostics.Levels));

        string orbitals =
            diagnostics.Enrichments > 0 ? $" and {diagnostics.Enrichments} atomic orbitals" : "";
        rows.Add("mesh", Describe(FinalMesh) + orbitals);
        rows.Add("  estimated error", $"{ErrorPerAtomEv * 1000:0.000} meV/atom");
        if (diagnostics.ExpansionDegree > 0)
            rows.Add("expansion", $"degree {diagnostics.ExpansionDegree:N0}");

        if (diagnostics.FrozenCore is { } errors)
            rows.Add("frozen core", Describe(errors));
    }

    private void AddDiagnostics(JsonObject json, MeshDiagnostics diagnostics)
    {
        if (!diagnostics.Levels.IsEmpty)
            json.Put("levelsEv", Json.List(diagnostics.Levels, level => level * Units.EvPerHartree));

        var mesh = new JsonObject
        {
            ["elements"] = Json.Counts(FinalMesh.Elements),
            ["unknowns"] = FinalMesh.Unknowns + diagnostics.Enrichments,
            ["enrichments"] = diagnostics.Enrichments,
            ["estimatedErrorPerAtomEv"] = ErrorPerAtomEv,
        };
        if (diagnostics.ExpansionDegree > 0)
            mesh.Put("expansionDegree", diagnostics.ExpansionDegree);

        json.Put("finiteElements", mesh);
        if (diagnostics.FrozenCore is { } errors)
        {
            json["frozenCore"] = new JsonObject
            {
                ["coreDensityError"] = errors.CoreDensityError,
                ["densityError"] = errors.DensityError,
                ["energyErrorEv"] = errors.EnergyError * Units.EvPerHartree,
            };
        }
    }
}
