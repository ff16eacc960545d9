using System.Text.Json.Nodes;
using Dft.Numerics.Algebra;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Seed.Reports;

/// <summary>The short tables that the commands print: a label, then a value with its unit.</summary>
internal static class Summary
{
    private const int MostLevels = 8;

    private static readonly (int I, int J)[] MainConstants = [(1, 1), (1, 2), (1, 3), (3, 3), (4, 4), (6, 6)];

    /// <summary>What a converged run found.</summary>
    public static (string Label, string? Value)[] Of(Findings found, bool latticeWasFound)
    {
        var (study, bulk) = (found.Study, found.Bulk);
        var perfect = study.IsPerfect ? bulk : null;
        var edges = study.Crystal.Cell.RowLengths;
        return [
            ("system", Describe(study, found.Atoms)),
            ("lattice", latticeWasFound ? $"a = {edges.X:F4} bohr" + (Math.Abs(edges.Z / edges.X - 1) > 1e-6 ? $", c = {edges.Z:F4} bohr" : "") : null),
            ("formation energy", Format(found.FormationEnergy * Units.EvPerHartree, study.Relax ? "eV, relaxed" : "eV, unrelaxed")),
            ("  at zero smearing", Format(found.ColdFormationEnergy * Units.EvPerHartree, "eV, estimated")),
            ("binding energy", Format(found.BindingEnergy * Units.EvPerHartree, "eV")),
            ("excess energy", Format(found.Dislocation?.Excess * Units.EvPerAngstromPerAtomicUnit, study.Relax ? "eV/Å, relaxed" : "eV/Å, unrelaxed")),
            ("core energy", Format(found.Dislocation?.Core * Units.EvPerAngstromPerAtomicUnit, "eV/Å inside a radius b")),
            ("prelogarithm", Format(found.Dislocation?.Prelogarithm * Units.EvPerAngstromPerAtomicUnit, "eV/Å")),
            ("fault curve", found.FaultCurve is { } curve ? PerArea([.. curve.Energies]) : null),
            ("unstable fault", found.FaultCurve?.Unstable is { } top ? PerArea(top) : null),
            ("fault energy", (found.Dislocation?.FaultEnergy ?? found.FaultCurve?.Energies[^1]) is { } fault ? PerArea(fault) : null),
            ("relaxation energy", Format(found.RelaxationEnergy * Units.EvPerHartree, $"eV in {found.RelaxationSteps} steps")),
            ("error bar", found.ErrorBar is { } bar ? Format(bar.Total * Units.EvPerHartree, $"eV, the largest part from the {bar.Largest.Name}") : null),
            .. (found.ErrorBar?.Sources ?? []).Select(source => ($"  {source.Name} raised", (string?)$"{source.Change * Units.EvPerHartree * 1000:+0.00;-0.00} meV")),
            ("dipole tensor", Tensor(Units.EvPerHartree * found.ElasticField?.Dipole, "eV")),
            ("relaxation volume", Format(found.ElasticField?.RelaxationVolume * Math.Pow(Units.AngstromPerBohr, 3), "Å³")),
            ("elastic constants", found.Elasticity is not { } elastic ? null
                : string.Join(", ", MainConstants.Select(c => $"c{c.I}{c.J} {elastic.Constant(c.I - 1, c.J - 1) * Units.GPaPerAtomicUnit:F1}")) + " GPa"),
            ("free energy", Format(found.FreeEnergyPerAtom * Units.EvPerHartree, "eV/atom")),
            ("at zero smearing", Format(perfect?.FreeEnergyPerAtom.AtZeroSmearing(study.Smearing) * Units.EvPerHartree, "eV/atom")),
            ("entropy", Format(-perfect?.FreeEnergyPerAtom.Slope, "k_B/atom")),
            ("stress", study.Isolated ? null : Tensor(Units.GPaPerAtomicUnit * perfect?.Stress, "GPa")),
            .. found.FiniteElements is { } mesh ? OfMesh(found, mesh) : [],
            ("largest force", found.ResolvedAtoms.IsEmpty ? null
                : Format(found.ResolvedAtoms.Max(atom => atom.Force.Length) * Units.EvPerAngstromPerAtomicUnit, $"eV/Å among {found.ResolvedAtoms.Length} resolved atoms"))];
    }

    public static (string, string?)[] Slope(JsonObject sweep) =>
        [("excess energy slope", Format((double?)sweep["excessSlopeEvPerAngstrom"], "eV/Å against ln(radius)"))];

    public static string Duration(TimeSpan time) =>
        time.TotalSeconds < 100 ? $"{time.TotalSeconds:F0} s" : time.TotalMinutes < 100 ? $"{time.TotalMinutes:F1} min" : $"{time.TotalHours:F1} h";

    public static string Describe(Study study, long atoms)
    {
        string defects = study.Dislocation is not null ? "a dislocation" : study.Fault is not null ? "a fault"
            : string.Join(" and ", study.Defects.CountBy(defect => defect.Solute is { } solute ? $"{solute.Symbol} {(defect.Site.IsInterstitial ? "interstitial" : "solute")}" : "vacancy")
                .Select(kind => kind.Value == 1 ? $"1 {kind.Key}" : $"{kind.Value} {kind.Key.Replace("vacancy", "vacancie", StringComparison.Ordinal)}s"));
        string domain = study.Radius is { } radius ? $"one period of a cylinder of radius {radius * Units.AngstromPerBohr / 10:G4} nm"
            : study.Atoms is not null || (study.Fault is not null && study.HasCorrector) ? "embedded" : study.Isolated ? "isolated" : "periodic";
        return $"{(defects == "" ? "" : defects + " in ")}{atoms:N0} atom{(atoms == 1 ? "" : "s")} of {string.Join('-', study.Crystal.Species.Select(ion => ion.Symbol))}, "
            + $"{domain}, at {study.Smearing * Units.EvPerHartree:G4} eV smearing";
    }

    public static string Describe(FiniteElementSettings mesh) => $"{mesh.Elements} elements of order {mesh.Order}, {mesh.Unknowns:N0} unknowns";

    public static string Table(IEnumerable<(string Label, string? Value)> rows) => string.Concat(rows.Where(row => row.Value is not null).Select(row => $"{row.Label,-20}{row.Value}\n"));

    public static string Grid(string[][] rows) =>
        string.Concat(rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadLeft(rows.Max(other => other[column].Length)))) + "\n"));

    private static (string, string?)[] OfMesh(Findings found, MeshDiagnostics mesh) => [
        ("total free energy", found.Study.Isolated ? $"{found.FreeEnergyPerAtom * found.Atoms:F6} Ha" : null),
        ("levels", mesh.Levels.IsEmpty ? null : $"{(mesh.Levels.Length > MostLevels ? "… " : "")}{string.Join(' ', mesh.Levels.TakeLast(MostLevels).Select(level => $"{level * Units.EvPerHartree:F3}"))} eV; the last is empty"),
        ("mesh", Describe(found.CellSettings!.FiniteElements!) + (mesh.Enrichments > 0 ? $" and {mesh.Enrichments} atomic orbitals" : "")),
        ("  estimated error", $"{mesh.Error / found.Atoms * Units.EvPerHartree * 1000:0.000} meV/atom"),
        ("expansion", mesh.ExpansionDegree > 0 ? $"degree {mesh.ExpansionDegree:N0}" : null),
        ("frozen core", mesh.FrozenCore is not var (core, density, energy) ? null
            : $"errs the core's density by {core:0.00000}, the whole density by {density:0.00000}, and the energy by {energy * Units.EvPerHartree * 1000:0.000} meV")];

    private static string PerArea(params double[] energies) => $"{string.Join(' ', energies.Select(energy => (energy * Units.MjPerM2PerAtomicUnit).ToString("F1", null)))} mJ/m²";

    private static string? Format(double? value, string unit) => value is { } number ? $"{number:0.0000} {unit}" : null;

    private static string? Tensor(Mat3? tensor, string unit) =>
        tensor is { } t ? $"{string.Join(' ', t.ToComponents().Select(value => (Math.Round(value, 3) + 0.0).ToString("0.000", null)))} {unit} (xx yy zz yz xz xy)" : null;
}
