using Dft.Numerics.Algebra;
using Dft.Numerics.Studies;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>The short tables that the commands print: a label, then a value with its unit.</summary>
internal static class Summary
{
    private static readonly (int I, int J)[] MainConstants = [(1, 1), (1, 2), (1, 3), (3, 3), (4, 4), (6, 6)];

    /// <summary>What a converged run found.</summary>
    public static string Of(Findings found, bool latticeWasFound, TimeSpan wall, string resultPath)
    {
        var (study, bulk) = (found.Study, found.Bulk);
        var perfect = study.Defects.IsEmpty ? bulk : null;
        var edges = study.Crystal.Cell.RowLengths;
        return Table([
            ("system", Describe(study, found.Atoms)),
            ("lattice", latticeWasFound ? $"a = {edges.X:F4} bohr" + (Math.Abs(edges.Z / edges.X - 1) > 1e-6 ? $", c = {edges.Z:F4} bohr" : "") : null),
            ("formation energy", Format(found.FormationEnergy * Units.EvPerHartree, study.Relax ? "eV, relaxed" : "eV, unrelaxed")),
            ("  at zero smearing", Format(found.ColdFormationEnergy * Units.EvPerHartree, "eV, estimated")),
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
            ("stress", Tensor(Units.GPaPerAtomicUnit * perfect?.Stress, "GPa")),
            ("largest force", found.ResolvedAtoms.IsEmpty ? null
                : Format(found.ResolvedAtoms.Max(atom => atom.Force.Length) * Units.EvPerAngstromPerAtomicUnit, $"eV/Å among {found.ResolvedAtoms.Length} resolved atoms")),
            ("converged", $"in {found.ScfIterations} iterations and {Duration(wall)}"),
            ("results", resultPath)]);
    }

    /// <summary>What a job would take.</summary>
    public static string Of(Job job, Feasibility size, int threads)
    {
        var (study, plan) = (job.Study, size.Plan);
        long atoms = plan?.Atoms ?? (study.Repeat ?? Int3.One).Product * study.Crystal.Atoms.Length - study.Defects.Count(defect => defect.Solute is null);
        return Table([
            ("system", Describe(study, atoms)),
            ("lattice", study.FindLattice ? "to be found; the sizes below are for a first guess" : null),
            ("unit cell", $"grid {size.Cell.Grid}, stencil of order {size.Cell.StencilOrder}" + (study.IsFullResolution ? "" : $", k-mesh up to {size.Cell.KMesh}")),
            .. size.Quadratures.Select((setup, level) => (level == 0 ? "quadrature" : "wide box", (string?)$"order {setup.Order} in a box of half-width {setup.BoxHalfWidth:F1} bohr, on grid {setup.CellGrid.Counts}")),
            ("sampling points", plan?.Census is not { } census ? null : $"{census.SamplingPoints:N0} of {census.FineGridPoints:N0} grid points; {census.DistinctSamplingPoints:N0} after symmetry"),
            ("resolved atoms", plan?.Resolved.Length.ToString("N0", null)),
            ("estimated time", $"{Duration(TimeSpan.FromSeconds(Math.Min(1e11, 2 + CostEstimate.Seconds(study, size.Cell, plan) / threads)))} on {threads} threads"),
            ("estimated memory", $"{size.MemoryBytes / 1e9:F1} GB")]);
    }

    public static string Duration(TimeSpan time) =>
        time.TotalSeconds < 100 ? $"{time.TotalSeconds:F0} s" : time.TotalMinutes < 100 ? $"{time.TotalMinutes:F1} min" : $"{time.TotalHours:F1} h";

    private static string Describe(Study study, long atoms)
    {
        string defects = string.Join(" and ", study.Defects.CountBy(defect => defect.Solute is { } solute ? $"{solute.Symbol} solute" : "vacancy")
            .Select(kind => kind.Value == 1 ? $"1 {kind.Key}" : $"{kind.Value} {kind.Key.Replace("vacancy", "vacancie", StringComparison.Ordinal)}s"));
        return $"{(defects == "" ? "" : defects + " in ")}{atoms:N0} atoms of {string.Join('-', study.Crystal.Species.Select(ion => ion.Symbol))}, "
            + $"{(study.Atoms is null ? "periodic" : "embedded")}, at {study.Smearing * Units.EvPerHartree:G4} eV smearing";
    }

    private static string? Format(double? value, string unit) => value is { } number ? $"{number:0.0000} {unit}" : null;

    private static string? Tensor(Mat3? tensor, string unit) =>
        tensor is { } t ? $"{string.Join(' ', t.ToComponents().Select(value => (Math.Round(value, 3) + 0.0).ToString("0.000", null)))} {unit} (xx yy zz yz xz xy)" : null;

    private static string Table((string Label, string? Value)[] rows) => string.Concat(rows.Where(row => row.Value is not null).Select(row => $"{row.Label,-20}{row.Value}\n"));
}
