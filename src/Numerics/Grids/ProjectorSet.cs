using Dft.Numerics.Potentials;

namespace Dft.Numerics.Grids;

/// <summary>
/// An ion's projectors, in a form that one grid can hold. Sampling the true ones would fold their short waves
/// onto the orbitals' long ones. So each is replaced by a smoother function inside a small sphere, which
/// <see cref="ProjectorFit"/> finds (docs/method.md, "Projectors").
/// </summary>
/// <param name="Radius">The radius of the sphere, outside which every projector is zero.</param>
/// <param name="Shells">The radial parts.</param>
internal sealed record ProjectorSet(double Radius, ImmutableArray<ProjectorShell> Shells)
{
    /// <summary>No shell has more coefficients than this.</summary>
    public const int MostCoefficients = 64;

    /// <summary>The sphere is this many grid steps wider than the true projectors.</summary>
    private const double MarginInSteps = 2.2;

    /// <summary>A true projector's radius is the one that leaves this share of its norm outside.</summary>
    private const double NormOutsideRadius = 1e-5;

    /// <summary>Its tail ends where this share of its norm is left outside.</summary>
    private const double NormOutsideTail = 1e-10;

    /// <summary>A tail is followed to at most this many times the radius.</summary>
    private const double LongestTail = 1.4;

    /// <summary>The number of projectors, over all m.</summary>
    public int Count => Shells.Sum(shell => shell.Multiplicity);

    /// <summary>The radius of the sphere for an ion on a grid. It is zero for a local potential.</summary>
    public static double RadiusFor(Ion ion, Grid grid) =>
        ion.Projectors.Select(projector => RadiusFor(projector, grid)).DefaultIfEmpty().Max();

    public static ProjectorSet For(Ion ion, Grid grid)
    {
        double radius = RadiusFor(ion, grid);
        var fit = new ProjectorFit(radius, grid.Cutoff, MostCoefficients);
        var shells = new List<ProjectorShell>();
        foreach (var channel in ion.Projectors.GroupBy(projector => projector.AngularMomentum))
            shells.AddRange(fit.Shells(channel.Key, channel));
        return new ProjectorSet(radius, [.. shells]);
    }

    private static double RadiusFor(Projector projector, Grid grid)
    {
        double trueRadius = projector.Radius(NormOutsideRadius);
        double margin = MarginInSteps * Math.PI / grid.Cutoff;

        // On a fine grid the margin is thin, and the sphere must still hold a Gaussian's tail.
        double endOfTail = Math.Min(projector.Radius(NormOutsideTail), LongestTail * trueRadius);
        return Math.Max(trueRadius + margin, endOfTail);
    }
}
