using System.Text.Json.Nodes;
using Dft.Numerics.Corrector;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Seed.Reports;

/// <summary>
/// Presents point defects, in a supercell or embedded. A run with no defects also reports what any perfect
/// crystal does.
/// </summary>
internal abstract class PointDefectPresenter(Outcome run, PointDefectProblem problem) : Presenter(run)
{
    private const string Vacancy = "vacancy";

    public override string? DefectsInWords
    {
        get
        {
            var counts = problem.Defects.CountBy(KindOf).Select(kind => Counted(kind.Key, kind.Value));
            return IsPerfect ? null : string.Join(" and ", counts);
        }
    }

    public override int? CouplingPoints => CorrectorSettings?.CouplingPoints;

    public override bool? SharesElements => CorrectorSettings is null ? null : Model.Overrides.SharesElements;

    public override IEnumerable<string> MainKeys =>
        [
            "bindingEnergyEv",
            "formationEnergyEv",
            "relaxationEnergyEv",
            "relaxationVolumeCubicAngstrom",
            "freeEnergyPerAtomEv",
        ];

    protected bool IsPerfect => problem.Defects.IsEmpty;

    /// <summary>Only an embedded complex has one.</summary>
    protected virtual double? BindingEnergy => null;

    /// <summary>Only relaxed, embedded defects have one.</summary>
    protected virtual ElasticField? ElasticField => null;

    private PointDefectResult Result => ResultAs<PointDefectResult>();

    public override void AddSummary(SummaryRows rows)
    {
        string unit = CommonQuantities.WithRelaxation("eV", problem);
        rows.Add("formation energy", Result.FormationEnergy * Units.EvPerHartree, unit);
        if (!Model.IsGroundState)
            rows.Add("  at zero smearing", Result.ColdFormationEnergy * Units.EvPerHartree, "eV, estimated");

        rows.Add("binding energy", BindingEnergy * Units.EvPerHartree, "eV");
        rows.AddRelaxationEnergy(Run);
        if (Result.ErrorBar is { } errorBar)
            AddErrorBar(rows, errorBar);

        if (ElasticField is { } field)
        {
            rows.AddTensor("dipole tensor", Units.EvPerHartree * field.Dipole, "eV");
            rows.Add("relaxation volume", InCubicAngstrom(field.RelaxationVolume), "Å³");
        }

        rows.AddElasticConstants(Result);
        rows.AddFreeEnergy(FreeEnergyPerAtom);
        if (IsPerfect)
        {
            rows.AddEntropy(Result.Bulk, Model.Smearing);
            rows.AddStress(Result.Bulk);
        }
    }

    public override void AddResults(JsonObject json)
    {
        json.Put("formationEnergyEv", Result.FormationEnergy * Units.EvPerHartree);
        json.Put("zeroSmearingFormationEnergyEv", Result.ColdFormationEnergy * Units.EvPerHartree);
        json.Put("bindingEnergyEv", BindingEnergy * Units.EvPerHartree);
        json.AddRelaxationEnergy(Result);
        json.AddFreeEnergy(FreeEnergyPerAtom);
        if (IsPerfect)
        {
            json.AddEntropy(Result.Bulk, Model.Smearing);
            json.AddStress(Result.Bulk);
        }

        json.AddElasticConstants(Result);
        if (ElasticField is { } field)
            AddElasticField(json, field);

        if (Result.ErrorBar is { } errorBar)
            AddErrorBar(json, errorBar);
    }

    private static string KindOf(PointDefect defect)
    {
        if (defect.Solute is not { } solute)
            return Vacancy;

        return $"{solute.Symbol} {(defect.Site.IsInterstitial ? "interstitial" : "solute")}";
    }

    private static string Counted(string kind, int count)
    {
        string plural = kind == Vacancy ? "vacancies" : kind + "s";
        return $"{count} {(count == 1 ? kind : plural)}";
    }

    private static double InCubicAngstrom(double volume) => volume * Math.Pow(Units.AngstromPerBohr, 3);

    private static void AddElasticField(JsonObject json, ElasticField field)
    {
        json["dipoleTensorEv"] = Json.Components(Units.EvPerHartree * field.Dipole);
        json["relaxationVolumeCubicAngstrom"] = InCubicAngstrom(field.RelaxationVolume);
        json["mesh"] = new JsonObject
        {
            ["elements"] = field.Elements,
            ["directSolves"] = field.DirectSolves,
            ["largestStrain"] = field.EdgeStrain,
            ["largestForceEvPerAngstrom"] = field.LargestNodeForce * Units.EvPerAngstromPerAtomicUnit,
        };
    }

    private static void AddErrorBar(SummaryRows rows, ErrorBar errorBar)
    {
        string unit = $"eV, the largest part from the {errorBar.Largest.Name}";
        rows.Add("error bar", errorBar.Total * Units.EvPerHartree, unit);
        foreach (var source in errorBar.Sources)
        {
            double changeMev = source.Change * Units.EvPerHartree * 1000;
            rows.Add($"  {source.Name} raised", $"{changeMev:+0.00;-0.00} meV");
        }
    }

    private static void AddErrorBar(JsonObject json, ErrorBar errorBar)
    {
        var sources = new JsonObject();
        foreach (var source in errorBar.Sources)
        {
            sources[source.Name] = new JsonObject
            {
                ["changeEv"] = source.Change * Units.EvPerHartree,
                ["errorEv"] = source.Error * Units.EvPerHartree,
            };
        }

        json["errorBar"] = new JsonObject
        {
            ["totalEv"] = errorBar.Total * Units.EvPerHartree,
            ["largest"] = errorBar.Largest.Name,
            ["sources"] = sources,
        };
    }
}
