using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>The spectrum of the Hamiltonian h in a subspace.</summary>
internal interface ISpectrum
{
    /// <summary>tr g(h), for a function that is linear across the core.</summary>
    double Trace(Func<double, double> function);

    /// <summary>g(h), for a function that is constant across the core.</summary>
    Matrix<Complex> Of(Func<double, double> function);
}

/// <summary>That of a subspace that has been diagonalised.</summary>
internal sealed class Eigenvalues(double[] levels) : ISpectrum
{
    public double Trace(Func<double, double> function) => levels.Sum(function);

    public Matrix<Complex> Of(Func<double, double> function) => Matrix<Complex>.Build.DenseDiagonal(levels.Length, levels.Length, band => function(levels[band]));
}

/// <summary>
/// The Fermi-operator expansion, by matrix products alone: g(h) = g(core) P + (1 − P) Σ cₙ Tₙ(h), where P projects on the core.
/// The series need only span the rest of the spectrum, and its degree falls in proportion.
/// </summary>
internal sealed class SpectrumSplitting : ISpectrum
{
    /// <summary>The series ends where its terms have fallen by this factor.</summary>
    private const double Truncation = 1e-9;

    private const int MostPurifications = 100;

    private readonly Matrix<Complex> core;
    private readonly Matrix<Complex> rest;
    private readonly Matrix<Complex> scaled;
    private readonly double coreLevel;

    /// <summary>Chebyshev's nodes, and the weights with which they give the trace of a function's series.</summary>
    private readonly double[] nodes, weights;

    /// <param name="h">The Hamiltonian.</param>
    /// <param name="coreStates">How many states the core has. If no gap lies above them, it has as many as lie below the next one down.</param>
    /// <param name="smearing">σ. The Fermi function has a pole πσ from the real axis, which sets how fast its series converges.</param>
    /// <param name="degree">Overrides the degree that follows from that.</param>
    public SpectrumSplitting(Matrix<Complex> h, int coreStates, double smearing, int? degree = null)
    {
        var identity = Matrix<Complex>.Build.DenseIdentity(h.RowCount);
        core = Enumerable.Range(1, coreStates).Reverse().Select(states => Purify(h, states)).FirstOrDefault(projector => projector is not null) ?? 0 * identity;
        rest = identity - core;
        coreLevel = (core * h).Trace().Real / Math.Max(1, core.Trace().Real);
        var outer = rest * h * rest;
        var (low, high) = Bounds(outer + outer.Trace() / rest.Trace() * core);
        double centre = (high + low) / 2, halfWidth = (high - low) / 2 + smearing;
        scaled = (outer - centre * rest) / halfWidth;
        Degree = degree ?? (int)Math.Ceiling(-Math.Log(Truncation) / Math.Asinh(Math.PI * smearing / halfWidth));
        nodes = [.. Enumerable.Range(0, Degree + 1).Select(j => centre + halfWidth * Math.Cos(Math.PI * (j + 0.5) / (Degree + 1)))];
        var cosines = Cosines(Polynomials().Select((polynomial, n) => (n, (n == 0 ? 1 : 2) * polynomial.Trace().Real)));
        weights = [.. nodes.Select((_, j) => cosines[2 * j + 1])];
    }

    public int Degree { get; }

    public double Trace(Func<double, double> function) => core.Trace().Real * function(coreLevel) + Fields.Dot(weights, Array.ConvertAll(nodes, node => function(node)));

    public Matrix<Complex> Of(Func<double, double> function)
    {
        var cosines = Cosines(nodes.Select((node, j) => (2 * j + 1, function(node))));
        return Polynomials().Select((polynomial, n) => (n == 0 ? 1 : 2) * cosines[n] * polynomial).Aggregate(function(coreLevel) * core, (sum, term) => sum + term);
    }

    /// <summary>Gershgorin's.</summary>
    private static (double Low, double High) Bounds(Matrix<Complex> h)
    {
        var (centres, sums) = (h.Diagonal().Real(), h.RowAbsoluteSums().Real());
        var radii = sums - centres.PointwiseAbs();
        return ((centres - radii).Minimum(), (centres + radii).Maximum());
    }

    /// <summary>The projector on the lowest states, by Niklasson's trace-correcting filter; null if they end inside a degenerate level.</summary>
    private static Matrix<Complex>? Purify(Matrix<Complex> h, int states)
    {
        var (low, high) = Bounds(h);
        var projector = (high * Matrix<Complex>.Build.DenseIdentity(h.RowCount) - h) / (high - low);
        for (int step = 0; step < MostPurifications; step++)
        {
            var square = projector * projector;
            if ((square - projector).FrobeniusNorm() < 1e-13) return projector;
            projector = Math.Abs(square.Trace().Real - states) < Math.Abs((2 * projector - square).Trace().Real - states) ? square : 2 * projector - square;
        }

        return null;
    }

    /// <summary>(1 − P) Tₙ(h), for n up to the degree.</summary>
    private IEnumerable<Matrix<Complex>> Polynomials()
    {
        var (current, previous, twice) = (rest, scaled, 2 * scaled);
        for (int n = 0; n <= Degree; n++)
        {
            yield return current;
            (previous, current) = (current, twice * current - previous);
        }
    }

    /// <summary>Σ value · cos(π · place · m / 2M) / M for every m, where M is the number of nodes.</summary>
    private double[] Cosines(IEnumerable<(int Place, double Value)> terms)
    {
        var spread = new Complex[4 * (Degree + 1)];
        foreach (var (place, value) in terms) spread[place] = value / (Degree + 1);
        Fourier.Forward(spread, FourierOptions.NoScaling);
        return Array.ConvertAll(spread, value => value.Real);
    }
}
