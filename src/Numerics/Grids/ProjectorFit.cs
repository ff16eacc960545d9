using Dft.Numerics.Potentials;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Grids;

/// <summary>
/// Fits projectors to a grid, after King-Smith, Payne and Lin, Phys. Rev. B 44, 13063 (1991). Each becomes
/// the function inside a sphere whose transform is nearest, by least squares, to the true transform where the
/// grid holds waves, and to zero beyond. An error is weighted by the size of the orbitals' waves that it
/// would meet.
/// </summary>
internal sealed class ProjectorFit
{
    /// <summary>
    /// An orbital's waves are taken to fall by this many powers of ten, from the longest to the grid's
    /// shortest. Against a grid of 0.2 bohr, forces in rattled Al on one of 0.55 bohr erred by 40 meV/Å with
    /// 3 powers, and by 2 meV/Å with 4 and with 5.
    /// </summary>
    private const double Decades = 4.5;

    /// <summary>
    /// A short wave folds onto the longest ones only in a few directions. So its weight does not climb back
    /// to one, but stays below it by this share of the <see cref="Decades"/>.
    /// </summary>
    private const double AliasShare = 0.12;

    /// <summary>The transform is sampled out to this many times the grid's cutoff.</summary>
    private const int SampledCutoffs = 4;

    private const int LeastRadialPoints = 120;
    private const int LeastWavenumbers = 240;

    private readonly double sphereRadius;
    private readonly double cutoff;
    private readonly int coefficientCount;

    /// <summary>The points r of a Gauss-Legendre rule from the centre to the sphere's edge.</summary>
    private readonly double[] radii;

    private readonly double[] radialWeights;

    /// <summary>The points q of a midpoint rule.</summary>
    private readonly double[] wavenumbers;

    private readonly double wavenumberStep;

    /// <param name="sphereRadius">The fitted projectors are zero outside this radius.</param>
    /// <param name="cutoff">The largest wavenumber that the grid holds in every direction.</param>
    /// <param name="mostCoefficients">The limit on the length of a fitted series.</param>
    public ProjectorFit(double sphereRadius, double cutoff, int mostCoefficients)
    {
        this.sphereRadius = sphereRadius;
        this.cutoff = cutoff;
        coefficientCount = Math.Min(mostCoefficients, (int)(0.75 * cutoff * sphereRadius) + 4);

        // Both rules must follow jₗ(qr) out to the largest q and to the sphere's edge. A wide projector on a
        // fine grid gives it many oscillations there, so both counts grow with cutoff × radius.
        int radialPointsNeeded = (int)(1.1 * cutoff * sphereRadius) + coefficientCount + 16;
        int radialPoints = Math.Max(LeastRadialPoints, radialPointsNeeded);
        var radialRule = new GaussLegendreRule(0, sphereRadius, radialPoints);
        radii = radialRule.Abscissas;
        radialWeights = radialRule.Weights;

        int wavenumberCount = Math.Max(LeastWavenumbers, (int)(LargestWavenumber * sphereRadius));
        wavenumberStep = LargestWavenumber / wavenumberCount;
        wavenumbers = [.. Enumerable.Range(0, wavenumberCount).Select(j => (j + 0.5) * wavenumberStep)];
    }

    private double LargestWavenumber => SampledCutoffs * cutoff;

    /// <summary>The fits to some projectors that all have angular momentum l.</summary>
    public IEnumerable<ProjectorShell> Shells(int l, IEnumerable<Projector> projectors)
    {
        var leastSquares = DesignMatrix(l).QR();
        foreach (var projector in projectors)
        {
            var coefficients = leastSquares.Solve(Target(projector));
            yield return new ProjectorShell(l, projector.Energy, [.. coefficients]);
        }
    }

    /// <summary>
    /// The matrix of the least-squares problem. It has a column for each term of the series, a row for each
    /// wavenumber, and then a row for each radius.
    /// </summary>
    private Matrix<double> DesignMatrix(int l)
    {
        var basis = Matrix<double>.Build.Dense(radii.Length, coefficientCount, (i, n) => BasisEntry(l, i, n));
        var hankel = Matrix<double>.Build.Dense(wavenumbers.Length, radii.Length, (j, i) =>
            HankelEntry(l, j, i)
        );
        var transforms = hankel * basis;
        var sampledWaves = transforms.MapIndexed((j, _, value) => ErrorWeight(wavenumbers[j]) * value);

        // What the sampled waves leave of a term consists of still shorter waves. They count too: the
        // polynomials could otherwise ripple at the sphere's edge, and spoil a force.
        var remainders = basis - hankel.TransposeThisAndMultiply(transforms);
        var shorterWaves = ErrorWeight(LargestWavenumber) * remainders;
        return sampledWaves.Stack(shorterWaves);
    }

    /// <summary>
    /// The right-hand side: the weighted true transform below the cutoff, and zero elsewhere.
    /// </summary>
    private Vector<double> Target(Projector projector)
    {
        var target = Vector<double>.Build.Dense(wavenumbers.Length + radii.Length);
        for (int j = 0; j < wavenumbers.Length; j++)
        {
            double q = wavenumbers[j];
            if (q < cutoff)
                target[j] = ErrorWeight(q) * WaveMeasure(q) * projector.Transform(q);
        }

        return target;
    }

    /// <summary>
    /// Term n of a <see cref="ProjectorShell"/>'s β(r) at radius i, times the measure r √dr.
    /// </summary>
    private double BasisEntry(int l, int i, int n)
    {
        double r = radii[i];
        double envelope = Math.Pow(1 - Math.Pow(r / sphereRadius, 2), 2);

        // With x = s², Tₙ(2x − 1) = T₂ₙ(s).
        double chebyshev = Math.Cos(2 * n * Math.Acos(r / sphereRadius));
        return Math.Sqrt(radialWeights[i]) * Math.Pow(r, 1 + l) * envelope * chebyshev;
    }

    /// <summary>
    /// The Hankel transform from radius i to wavenumber j. With the measures r √dr and q √(2 dq/π) on its two
    /// sides, it keeps sums of squares.
    /// </summary>
    private double HankelEntry(int l, int j, int i)
    {
        double q = wavenumbers[j];
        double r = radii[i];
        return WaveMeasure(q) * Math.Sqrt(radialWeights[i]) * r * Spherical.Bessel(l, q * r);
    }

    private double WaveMeasure(double q) => Math.Sqrt(2 / Math.PI * wavenumberStep) * q;

    /// <summary>
    /// The size of the orbitals' wave that an error at q would meet. Past the cutoff, the grid folds q back
    /// to 2 × cutoff − q.
    /// </summary>
    private double ErrorWeight(double q)
    {
        double shareOfCutoff = q < cutoff ? q / cutoff : Math.Max(AliasShare, 2 - q / cutoff);
        return Math.Pow(10, -Decades * shareOfCutoff);
    }
}
