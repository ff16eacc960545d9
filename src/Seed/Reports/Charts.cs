using Dft.Numerics.Algebra;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Workflows;

namespace Dft.Seed.Reports;

/// <summary>Plots of one quantity of a run against another, as SVG.</summary>
internal static class Charts
{
    /// <summary>The least value that a logarithmic axis shows.</summary>
    private const double Floor = 1e-12;

    /// <summary>
    /// Nodes nearer to the defect than this, in ångström, are left off the logarithmic axis.
    /// </summary>
    private const double NearestShown = 0.1;

    /// <summary>
    /// Beyond this distance, in ångström, the nodes are thinned to about <see cref="MostDots"/>.
    /// </summary>
    private const double ThinnedBeyond = 10;
    private const int MostDots = 2000;

    public static string Residuals(IEnumerable<double> residuals) =>
        Convergence("self-consistency iteration", "residual, Ha", residuals, firstStep: 1);

    public static string Forces(RunHistory history)
    {
        static double LargestForce(ImmutableArray<ResolvedAtom> atoms) =>
            atoms.Max(atom => atom.Force.Length) * Units.EvPerAngstromPerAtomicUnit;

        var frames = history.Trajectory.Add(history.ResolvedAtoms).Where(atoms => !atoms.IsEmpty);
        return Convergence(
            "relaxation step",
            "largest force, eV/Å",
            frames.Select(LargestForce),
            firstStep: 0
        );
    }

    public static string Spectra(LocalSpectra spectra)
    {
        var plot = Figure.Between(
            Figure.Linear("energy from the Fermi level, eV"),
            Figure.Linear("states per eV")
        );
        var energiesEv = spectra.Energies.Select(energy => energy * Units.EvPerHartree);
        foreach (var (site, densities) in spectra.BySite.Index())
        {
            var statesPerEv = densities.Select(density => density / Units.EvPerHartree);
            plot.WithLine(energiesEv.Zip(statesPerEv), $"site {site + 1}", markers: false);
        }

        return plot.Svg();
    }

    /// <summary>The size of each node's displacement, against the node's distance from the defect.</summary>
    public static string Displacements(MeshSnapshot mesh, Func<Vec3, double> distanceOf)
    {
        int stride = 1 + mesh.Nodes.Length / MostDots;
        List<(double X, double Y)> dots = [];
        for (int node = 0; node < mesh.Nodes.Length; node++)
        {
            double distance = distanceOf(mesh.Nodes[node]) * Units.AngstromPerBohr;
            double displacement = mesh.Displacements[node].Length * Units.AngstromPerBohr;
            bool fitsAxes = distance > NearestShown && displacement > Floor;
            if (fitsAxes && (distance < ThinnedBeyond || node % stride == 0))
                dots.Add((distance, displacement));
        }

        var plot = Figure.Between(
            Figure.Logarithmic("distance from the defect, Å"),
            Figure.Logarithmic("displacement, Å")
        );
        return plot.WithDots(dots.DefaultIfEmpty((1, Floor)), size: 1.5, Figure.Blue).Svg();
    }

    private static string Convergence(
        string stepTitle,
        string valueTitle,
        IEnumerable<double> values,
        int firstStep
    )
    {
        // A value that is not finite leaves a gap in the line.
        static double Shown(double value) => double.IsFinite(value) ? Math.Max(value, Floor) : double.NaN;

        var steps = Figure.Linear(stepTitle);
        steps.MinimumMajorStep = 1;
        steps.MinimumMinorStep = 1;
        var points = values.Select((value, index) => ((double)firstStep + index, Shown(value)));
        return Figure.Between(steps, Figure.Logarithmic(valueTitle)).WithLine(points).Svg();
    }
}
