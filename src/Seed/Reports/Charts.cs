using Dft.Numerics.Extended;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using OxyPlot;
using OxyPlot.Axes;

namespace Dft.Seed.Reports;

/// <summary>Plots of one quantity against another, as SVG.</summary>
internal static class Charts
{
    private const int MostDots = 2000;

    public static string Residuals(IEnumerable<double> residuals) => History("self-consistency iteration", "residual, Ha", residuals, 1);

    public static string Forces(Findings found) => History(
        "relaxation step", "largest force, eV/Å", found.Path.Add(found.ResolvedAtoms).Where(atoms => !atoms.IsEmpty).Select(atoms => atoms.Max(atom => atom.Force.Length) * Units.EvPerAngstromPerAtomicUnit), 0);

    public static string Fault(FaultCurve curve) => Figure.Between(Figure.Linear("share of the slip"), Figure.Linear("fault energy, mJ/m²"))
        .WithLine(curve.Energies.Select((energy, step) => (step / (curve.Energies.Length - 1.0), energy * Units.MjPerM2PerAtomicUnit))).Svg();

    public static string Spectra(LocalSpectra spectra) => spectra.BySite.Index().Aggregate(
        Figure.Between(Figure.Linear("energy from the Fermi level, eV"), Figure.Linear("states per eV")),
        (plot, site) => plot.WithLine(spectra.Energies.Zip(site.Item, (energy, states) => (energy * Units.EvPerHartree, states / Units.EvPerHartree)), $"site {site.Index + 1}", markers: false)).Svg();

    public static string Displacements(MeshMap mesh, Numerics.Algebra.Vec3 centre, Func<Numerics.Algebra.Vec3, double> length) => Figure
        .Between(Figure.Logarithmic("distance from the defect, Å"), Figure.Logarithmic("displacement, Å")).WithDots(
            mesh.Nodes.Zip(mesh.Displacements, (node, u) => (X: length(node - centre) * Units.AngstromPerBohr, Y: u.Length * Units.AngstromPerBohr))
                .Where((dot, i) => dot is { X: > 0.1, Y: > 1e-12 } && (dot.X < 10 || i % (1 + mesh.Nodes.Length / MostDots) == 0)).DefaultIfEmpty((1, 1e-12)), 1.5, OxyColor.Parse("#0072B2")).Svg();

    /// <summary>The first quantity against the last key, with a line for each value of the other key.</summary>
    public static string Sweep(SweepTable table, ImmutableArray<Findings> runs)
    {
        var (key, points) = (table.Sweep.Keys[^1], table.Sweep.Points);
        var labels = points.Select(point => point.Values[^1]).Distinct().ToList();
        (Axis Axis, Func<int, double> Place) along = key == "atoms" ? (Figure.Logarithmic("atoms"), run => runs[run].Atoms)
            : key == "radius" && runs[0].Study.Radius is not null ? (Figure.Logarithmic("radius, nm"), run => runs[run].Study.Radius!.Value * Units.AngstromPerBohr / 10)
            : (new CategoryAxis { Title = key, ItemsSource = labels, IsTickCentered = true, Minimum = -0.5, Maximum = labels.Count - 0.5 }, run => labels.IndexOf(points[run].Values[^1]));
        var plot = Figure.Between(along.Axis, Figure.Linear(table.Quantities[0]));
        foreach (var line in Enumerable.Range(0, runs.Length).GroupBy(run => table.Sweep.Keys.Length == 1 ? null : $"{table.Sweep.Keys[0]} = {points[run].Values[0]}"))
            plot.WithLine(line.Where(run => table.Runs[run][table.Quantities[0]] is not null).Select(run => (along.Place(run), (double)table.Runs[run][table.Quantities[0]]!)), line.Key);
        return plot.Svg();
    }

    private static string History(string across, string up, IEnumerable<double> values, int first)
    {
        var steps = Figure.Linear(across);
        (steps.MinimumMajorStep, steps.MinimumMinorStep) = (1, 1);
        return Figure.Between(steps, Figure.Logarithmic(up)).WithLine(values.Select((value, i) => ((double)first + i, double.IsFinite(value) ? Math.Max(value, 1e-12) : double.NaN))).Svg();
    }
}
