using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>Answers probes on one thread. A diagonal element takes the setup's rule; a derivative needs a column, and so a Chebyshev step for each degree.</summary>
internal sealed class Sampler(QuadratureSetup setup)
{
    private readonly Stencil stencil = setup.Stencil();

    public VectorKernel Kernel { get; } = VectorKernel.Create(setup, LanczosKernel.WidestVectorBits);

    public Sample Sample(PotentialField potential, ImmutableArray<ChebyshevSeries> functions, Probe probe)
    {
        var cloud = probe.Measure is Measure.Diagonal or Measure.Kinetic ? null : new ProjectorCloud(potential.Nonlocal.Species[probe.Species], setup.CellGrid.Steps, probe.Offset);
        var (points, values) = cloud is null ? ([default], [1]) : (cloud.Points, cloud.Values(probe.Projector));
        (Int3, double)[] start = [.. points.Zip(values)];
        double scale = 2 * cloud?.Energies[probe.Projector] ?? 1;

        Sample FromColumns(ImmutableArray<ChebyshevSeries> wanted, Int3[] offsets, Func<double[][], IEnumerable<double>> read)
        {
            var (columns, bounds) = (Kernel.Expand(potential, probe.Centre, start, wanted, offsets), wanted[0].Bounds);
            if (columns.Escape == 0) return new([.. read(columns.Values)], bounds);
            var (low, high) = Kernel.Run(potential, probe.Centre, start).NodeRange();
            return new([], columns.Escape < 0 ? bounds with { Low = Math.Min(low, Math.BitDecrement(bounds.Low)) } : bounds with { High = Math.Max(high, Math.BitIncrement(bounds.High)) });
        }

        switch (probe.Measure)
        {
            case Measure.Kinetic:
                var arms = Enumerable.Range(1, stencil.Coefficients.Length);
                return FromColumns(functions[..1], [default, .. stencil.Lines.SelectMany(line => arms.SelectMany(m => new[] { m * line.Direction, -m * line.Direction }))], columns =>
                    columns[0].Skip(1).Chunk(2 * stencil.Coefficients.Length).Select(line => line.Select((value, i) => stencil.Coefficients[i / 2] * (columns[0][0] - value) / 2).Sum()));
            case Measure.ProjectorDerivatives:
                return FromColumns(functions[..1], points, columns => cloud!.Term(probe.Projector, columns[0]).ToNumbers());
            case var _ when setup.Rule == QuadratureRule.ClenshawCurtis:
                return FromColumns(functions, points, columns => columns.Select(column => scale * Fields.Dot(column, values)));
            default:
                var rule = Kernel.Run(potential, probe.Centre, start);
                double[] moments = rule.Moments(functions[0].Bounds, functions.Max(function => function.Coefficients.Length));
                return new([.. functions.Select(function => scale * Fields.Dot(values, values) * Fields.Dot(function.Coefficients.AsSpan(), moments))], rule.NodeRange());
        }
    }
}
