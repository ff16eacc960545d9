using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.LowRank;

/// <summary>
/// Finds f(H) u = Σ cₙ Tₙ(x) u by Chebyshev's recurrence (the paper, §5.4), for a bundle of vectors u at a
/// time. It holds the recurrence's memory, so it serves one thread at a time.
/// </summary>
internal sealed unsafe class ColumnKernel
{
    /// <summary>
    /// About what a kernel takes for each point of the block: two bundles on a frame that has a border, and
    /// the lists of places and projectors.
    /// </summary>
    public const double BytesPerBlockPoint = 220;

    /// <summary>The recurrence is checked this often, which is long before a growing one overflows.</summary>
    private const int StepsPerCheck = 24;

    /// <summary>
    /// Within the bounds |Tₙ| ≤ 1. Past this, a squared norm has grown by more than rounding.
    /// </summary>
    private const double LargestGrowth = 1.01;

    private readonly Int3 counts;
    private readonly ColumnFrame frame;
    private readonly ColumnHamiltonian hamiltonian;

    /// <summary>The place in the frame of each of the region's points.</summary>
    private readonly int[] region;

    private readonly AlignedFloats even;
    private readonly AlignedFloats odd;

    /// <param name="setup">The box and the region.</param>
    /// <param name="counts">The periodic block's grid.</param>
    public ColumnKernel(ColumnSetup setup, Int3 counts)
    {
        Setup = setup;
        this.counts = counts;
        var stencil = new Stencil(setup.CellGrid, setup.StencilOrder);
        frame = new ColumnFrame(counts, setup.Box, ColumnStencil.Border(stencil), StencilArms.Reach(stencil));
        hamiltonian = new ColumnHamiltonian(stencil, setup.CellGrid.Steps, frame);
        region = [.. setup.Region.Select(index => frame.PlaceOf[index])];
        if (region.Contains(ColumnFrame.Outside))
            throw new CalculationException("a quadrature's box does not hold its region");

        int floats = checked(frame.Size * Bundle.Lanes);
        even = new AlignedFloats(floats);
        odd = new AlignedFloats(floats);
    }

    public ColumnSetup Setup { get; }

    /// <summary>The number of grid points updated so far, summed over steps and vectors.</summary>
    public long PointSteps { get; private set; }

    public bool Serves(ColumnSetup setup, Int3 blockCounts) => counts == blockCounts && Setup.IsSameAs(setup);

    public Columns Apply(ChebyshevSeries function, PotentialField potential, Bundle vectors)
    {
        hamiltonian.Place(potential, function.Bounds);
        var current = (Vector256<float>*)even.Start;
        var previous = (Vector256<float>*)odd.Start;
        foreach (int place in frame.Places)
        {
            current[place] = default;
            previous[place] = default;
        }

        for (int i = 0; i < region.Length; i++)
            current[region[i]] = vectors.Values[i];

        double startingNorm = Dot(current, current);
        var sum = new Bundle(region.Length);
        AddTerm(sum, function.Coefficients[0], current);
        for (int n = 1; n < function.Coefficients.Length; n++)
        {
            hamiltonian.Step(current, previous);
            PointSteps += Bundle.Lanes * Setup.Box.Length;
            Vector256<float>* next = previous;
            previous = current;
            current = next;

            // T₁ = x is half of a step from T₋₁ = 0.
            if (n == 1)
                Halve(current);

            AddTerm(sum, function.Coefficients[n], current);
            bool isCheckDue = n % StepsPerCheck == 0 || n == function.Coefficients.Length - 1;
            if (isCheckDue && !(Dot(current, current) <= LargestGrowth * startingNorm))
                return new Columns(sum, RangeSeen(function.Bounds, current, previous));
        }

        return new Columns(sum, function.Bounds);
    }

    /// <summary>
    /// The state that has grown most is now a large part of the vectors, so their Rayleigh quotient is near
    /// its level. Below the bounds, Tₙ alternates in sign. The range must pass the bound that failed.
    /// </summary>
    private SpectralBounds RangeSeen(SpectralBounds bounds, Vector256<float>* last, Vector256<float>* before)
    {
        double lastNorm = Dot(last, last);
        double withBefore = Dot(last, before);
        hamiltonian.Step(last, before);
        double quotient = (Dot(last, before) + withBefore) / (2 * lastNorm);
        if (!double.IsFinite(quotient))
            throw new CalculationException("the spectrum lies far outside the quadrature's bounds");

        double level = bounds.Centre + bounds.HalfWidth * quotient;
        return quotient < 0
            ? bounds with
            {
                Low = Math.Min(level, Math.BitDecrement(bounds.Low)),
            }
            : bounds with
            {
                High = Math.Max(level, Math.BitIncrement(bounds.High)),
            };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTerm(Bundle sum, double coefficient, Vector256<float>* term)
    {
        var factor = Vector256.Create((float)coefficient);
        Vector256<float>[] values = sum.Values;
        for (int i = 0; i < values.Length; i++)
            values[i] = Vector256.MultiplyAddEstimate(factor, term[region[i]], values[i]);
    }

    private void Halve(Vector256<float>* vectors)
    {
        foreach (int place in frame.Places)
            vectors[place] *= 0.5f;
    }

    /// <summary>a·b over the box, summed over the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Dot(Vector256<float>* a, Vector256<float>* b)
    {
        double total = 0;
        foreach (int place in frame.Places)
            total += Vector256.Dot(a[place], b[place]);

        return total;
    }
}
