using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// The Fermi-operator expansion with the core split off (the paper, §3.2). It needs only matrix products:
/// <code>
///     g(h) = g(core level) P + (1 − P) Σ cₙ Tₙ(h)
/// </code>
/// P projects on the core, and the Tₙ are Chebyshev polynomials. The series need only span the rest of the
/// spectrum, here called the valence, and its degree falls in proportion to the width.
/// </summary>
internal sealed class SpectrumSplitting : ISpectrum
{
    /// <summary>The series ends where its terms have fallen by this factor.</summary>
    private const double Truncation = 1e-9;

    private const int MostPurifications = 100;

    /// <summary>A matrix P is a projector once the Frobenius norm of P² − P is below this.</summary>
    private const double IdempotencyTolerance = 1e-13;

    /// <summary>P.</summary>
    private readonly Matrix<Complex> coreProjector;

    /// <summary>1 − P.</summary>
    private readonly Matrix<Complex> valenceProjector;

    /// <summary>The valence part of h, shifted and scaled so that its spectrum lies in [−1, 1].</summary>
    private readonly Matrix<Complex> scaledValence;

    /// <summary>The mean of the core's levels.</summary>
    private readonly double coreLevel;

    /// <summary>The energies at Chebyshev's nodes, where a function is sampled.</summary>
    private readonly double[] nodes;

    /// <summary>The trace of a function's series is Σ weight · g(node).</summary>
    private readonly double[] weights;

    /// <param name="h">The Hamiltonian in the subspace.</param>
    /// <param name="coreStates">
    /// How many states the core has. If no gap lies above them, the core ends at the next gap below.
    /// </param>
    /// <param name="smearing">
    /// σ. The Fermi function has a pole πσ from the real axis, which sets how fast its series converges.
    /// </param>
    /// <param name="degree">Overrides the degree that follows from the smearing.</param>
    public SpectrumSplitting(Matrix<Complex> h, int coreStates, double smearing, int? degree = null)
    {
        coreProjector = CoreProjector(h, coreStates);
        valenceProjector = Identity(h) - coreProjector;
        coreLevel = (coreProjector * h).Trace().Real / Math.Max(1, coreProjector.Trace().Real);

        // The core's states are put at the mean valence level, where they do not widen the spectrum.
        Matrix<Complex> valence = valenceProjector * h * valenceProjector;
        Complex meanValenceLevel = valence.Trace() / valenceProjector.Trace();
        var (low, high) = GershgorinBounds(valence + meanValenceLevel * coreProjector);
        double centre = (high + low) / 2;
        double halfWidth = (high - low) / 2 + smearing;
        scaledValence = (valence - centre * valenceProjector) / halfWidth;

        double decayPerDegree = Math.Asinh(Math.PI * smearing / halfWidth);
        Degree = degree ?? (int)Math.Ceiling(-Math.Log(Truncation) / decayPerDegree);

        nodes = new double[Degree + 1];
        for (int j = 0; j < nodes.Length; j++)
            nodes[j] = centre + halfWidth * Math.Cos(Math.PI * (j + 0.5) / nodes.Length);
        weights = TraceWeights();
    }

    /// <summary>The degree of the series.</summary>
    public int Degree { get; }

    public double Trace(Func<double, double> function)
    {
        double core = coreProjector.Trace().Real * function(coreLevel);
        double valence = Fields.Dot(weights, Array.ConvertAll(nodes, node => function(node)));
        return core + valence;
    }

    public Matrix<Complex> Of(Func<double, double> function)
    {
        // With M nodes, cₙ = (2 − δₙ₀) Σⱼ g(nodeⱼ) cos(πn (2j + 1)/2M) / M.
        var samples = new double[2 * nodes.Length];
        for (int j = 0; j < nodes.Length; j++)
            samples[2 * j + 1] = function(nodes[j]);
        double[] cosineSums = CosineSums(samples);

        Matrix<Complex> sum = function(coreLevel) * coreProjector;
        foreach (var (n, polynomial) in Polynomials().Index())
        {
            double coefficient = ChebyshevFactor(n) * cosineSums[n];
            sum += coefficient * polynomial;
        }

        return sum;
    }

    /// <summary>2 − δₙ₀: the constant term of a Chebyshev series counts half.</summary>
    private static int ChebyshevFactor(int n) => n == 0 ? 1 : 2;

    private static Matrix<Complex> Identity(Matrix<Complex> h) =>
        Matrix<Complex>.Build.DenseIdentity(h.RowCount);

    /// <summary>Every eigenvalue lies between these bounds, by Gershgorin's circle theorem.</summary>
    private static (double Low, double High) GershgorinBounds(Matrix<Complex> h)
    {
        var centres = h.Diagonal().Real();
        var radii = h.RowAbsoluteSums().Real() - centres.PointwiseAbs();
        return ((centres - radii).Minimum(), (centres + radii).Maximum());
    }

    /// <summary>The projector on as many of the lowest states, up to a limit, as lie below a gap.</summary>
    private static Matrix<Complex> CoreProjector(Matrix<Complex> h, int mostStates)
    {
        for (int states = mostStates; states > 0; states--)
        {
            if (Purify(h, states) is { } projector)
                return projector;
        }

        return Matrix<Complex>.Build.Dense(h.RowCount, h.RowCount);
    }

    /// <summary>
    /// The projector on the lowest states, by trace-correcting purification (Niklasson, Phys. Rev. B, 2002).
    /// It is null if those states end inside a degenerate level.
    /// </summary>
    private static Matrix<Complex>? Purify(Matrix<Complex> h, int states)
    {
        // The spectrum is mapped into [0, 1], with the lowest states nearest to 1.
        var (low, high) = GershgorinBounds(h);
        Matrix<Complex> projector = (high * Identity(h) - h) / (high - low);
        double TraceError(Matrix<Complex> candidate) => Math.Abs(candidate.Trace().Real - states);

        for (int step = 0; step < MostPurifications; step++)
        {
            Matrix<Complex> square = projector * projector;
            if ((square - projector).FrobeniusNorm() < IdempotencyTolerance)
                return projector;

            // P² lowers the trace, and 2P − P² raises it. Both leave the eigenvalues 0 and 1 alone.
            Matrix<Complex> raised = 2 * projector - square;
            projector = TraceError(square) < TraceError(raised) ? square : raised;
        }

        return null;
    }

    /// <summary>With M nodes, weightⱼ = Σₙ (2 − δₙ₀) tr[(1 − P) Tₙ(h)] cos(πn (2j + 1)/2M) / M.</summary>
    private double[] TraceWeights()
    {
        var moments = Polynomials().Select((polynomial, n) => ChebyshevFactor(n) * polynomial.Trace().Real);
        double[] cosineSums = CosineSums([.. moments]);
        return [.. Enumerable.Range(0, nodes.Length).Select(j => cosineSums[2 * j + 1])];
    }

    /// <summary>(1 − P) Tₙ(h), for n from zero to the degree, by Tₙ₊₁ = 2h Tₙ − Tₙ₋₁.</summary>
    private IEnumerable<Matrix<Complex>> Polynomials()
    {
        Matrix<Complex> twiceH = 2 * scaledValence;

        // The recurrence starts from T₋₁, which equals T₁.
        Matrix<Complex> previous = scaledValence;
        Matrix<Complex> current = valenceProjector;
        for (int n = 0; n <= Degree; n++)
        {
            yield return current;
            Matrix<Complex> next = twiceH * current - previous;
            previous = current;
            current = next;
        }
    }

    /// <summary>Σᵢ termᵢ cos(π i m/2M) / M for every m, with M nodes, by a fast Fourier transform.</summary>
    private double[] CosineSums(double[] terms)
    {
        var padded = new Complex[4 * nodes.Length];
        for (int i = 0; i < terms.Length; i++)
            padded[i] = terms[i] / nodes.Length;
        Fourier.Forward(padded, FourierOptions.NoScaling);
        return Array.ConvertAll(padded, value => value.Real);
    }
}
