using Dft.Numerics.Potentials;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Grids;

/// <summary>A projector's radial part over rˡ, as (1 − x)² Σ cₙ Tₙ(2x − 1), with x = r²/Radius².</summary>
internal sealed record ProjectorShell(int AngularMomentum, double Energy, ImmutableArray<double> Coefficients)
{
    /// <summary>The value, and its derivative by x.</summary>
    public (double Value, double Slope) At(double x)
    {
        double t = 2 * x - 1, sum = 0, slope = 0, current = 1, previous = t, rise = 0, lastRise = 1;
        foreach (double c in Coefficients)
        {
            (sum, slope) = (sum + c * current, slope + 2 * c * rise);
            (previous, current, lastRise, rise) = (current, 2 * t * current - previous, rise, 2 * current + 2 * t * rise - lastRise);
        }

        return ((1 - x) * (1 - x) * sum, (1 - x) * ((1 - x) * slope - 2 * sum));
    }
}

/// <summary>
/// An ion's projectors as one grid can hold them. Sampling the true ones would fold their short waves onto the orbitals' long ones.
/// So each is replaced, after King-Smith, Payne and Lin, by the function inside a small sphere whose transform is nearest to the
/// true one where the grid holds waves, and to zero beyond. Errors are weighted by the size of the waves that they would meet.
/// </summary>
internal sealed record ProjectorSet(double Radius, ImmutableArray<ProjectorShell> Shells)
{
    public const int MostCoefficients = 64;

    /// <summary>The sphere is this many grid steps wider than the true projectors.</summary>
    private const double Skirt = 2.2;

    /// <summary>
    /// An orbital's waves are taken to fall by this many powers of ten, from the longest to the grid's shortest. Against a grid of
    /// 0.2 bohr, forces in rattled Al on one of 0.55 bohr erred by 40 meV/Å at 3, and by 2 meV/Å at 4 and at 5.
    /// </summary>
    private const double Decades = 4.5;

    /// <summary>A wave folds onto the longest ones only in a few directions, so its weight stays this share of those powers below one.</summary>
    private const double Alias = 0.12;

    private const int LeastRadialPoints = 120, LeastWaves = 240;

    /// <summary>The number of projectors, over all m.</summary>
    public int Count => Shells.Sum(shell => 2 * shell.AngularMomentum + 1);

    /// <summary>On a fine grid the skirt is thin, and the sphere must still hold a Gaussian's tail.</summary>
    public static double RadiusFor(Ion ion, Grid grid) => ion.Projectors.Select(projector =>
        Math.Max(projector.Radius(1e-5) + Skirt * Math.PI / grid.Cutoff, Math.Min(projector.Radius(1e-10), 1.4 * projector.Radius(1e-5)))).DefaultIfEmpty().Max();

    public static ProjectorSet For(Ion ion, Grid grid)
    {
        double cutoff = grid.Cutoff, radius = RadiusFor(ion, grid);
        int terms = Math.Min(MostCoefficients, (int)(0.75 * cutoff * radius) + 4);

        // Both rules must follow jₗ(qr) out to four times the cutoff and to the sphere's edge, which a wide projector on a fine grid makes long.
        int points = Math.Max(LeastRadialPoints, (int)(1.1 * cutoff * radius) + terms + 16), count = Math.Max(LeastWaves, (int)(4 * cutoff * radius));
        var (rule, dq) = (new MathNet.Numerics.Integration.GaussLegendreRule(0, radius, points), 4 * cutoff / count);
        double[] q = [.. Enumerable.Range(0, count).Select(j => (j + 0.5) * dq)], r = rule.Abscissas, dr = rule.Weights;
        double Weight(double wave) => Math.Pow(10, -Decades * (wave < cutoff ? wave / cutoff : Math.Max(Alias, 2 - wave / cutoff)));
        return new(radius, [.. ion.Projectors.GroupBy(projector => projector.AngularMomentum).SelectMany(channel =>
        {
            // With these measures the Hankel transform keeps sums of squares.
            var basis = Matrix<double>.Build.Dense(points, terms, (i, n) =>
                Math.Sqrt(dr[i]) * Math.Pow(r[i], 1 + channel.Key) * Math.Pow(1 - Math.Pow(r[i] / radius, 2), 2) * Math.Cos(2 * n * Math.Acos(r[i] / radius)));
            double Measure(int j) => Math.Sqrt(2 / Math.PI * dq) * q[j];
            var hankel = Matrix<double>.Build.Dense(count, points, (j, i) => Measure(j) * Math.Sqrt(dr[i]) * r[i] * Spherical.Bessel(channel.Key, q[j] * r[i]));
            var waves = hankel * basis;

            // What the listed waves leave is shorter still, and counts too: the polynomials could otherwise ripple at the edge, and spoil a force.
            var shortest = Weight(4 * cutoff) * (basis - hankel.TransposeThisAndMultiply(waves));
            var fit = waves.MapIndexed((j, _, value) => Weight(q[j]) * value).Stack(shortest).QR();
            return channel.Select(projector => new ProjectorShell(channel.Key, projector.Energy,
                [.. fit.Solve(Vector<double>.Build.Dense(count + points, j => j < count && q[j] < cutoff ? Weight(q[j]) * Measure(j) * projector.Transform(q[j]) : 0))]));
        })]);
    }
}
