using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Tests.Actors;

/// <summary>Work for the dispatcher's tests, with a cheap function in place of the quadrature.</summary>
internal static class MockQuadratures
{
    /// <summary>The potential is many bricks long.</summary>
    public static readonly Int3 Counts = new(250, 20, 4);

    /// <summary>A batch whose potential depends on the results of the batch before, if any.</summary>
    public static QuadratureWork Work(params double[] previousResults)
    {
        var potential = new double[Counts.Product];
        for (int i = 0; i < potential.Length; i++)
        {
            double feedback = previousResults.Length == 0 ? 0 : previousResults[i % previousResults.Length];
            potential[i] = Math.Sin(i) + feedback;
        }

        var grid = new Grid(8 * Mat3.Identity, Mat3.Identity, 8 * Int3.One);
        var setup = new QuadratureSetup(grid, StencilOrder: 2, BoxHalfWidth: 2, Order: 4);
        var constant = new ChebyshevSeries(new SpectralBounds(0, 1), [1]);
        var points = Counts.Points().Where((_, index) => index % 29 == 0);
        ImmutableArray<Probe> probes = [.. points.Select(point => new Probe(point))];
        return new QuadratureWork(setup, [constant], PotentialField.From(Counts, [.. potential]), probes);
    }

    /// <summary>Like a quadrature, it depends on the potential at the far corners of the box.</summary>
    public static double Evaluate(ReadOnlySpan<float> potential, Probe probe)
    {
        float upperCorner = potential[Counts.IndexOf(probe.Centre + 2 * Int3.One)];
        float lowerCorner = potential[Counts.IndexOf(probe.Centre - 2 * Int3.One)];
        return upperCorner - 0.5 * lowerCorner;
    }
}
