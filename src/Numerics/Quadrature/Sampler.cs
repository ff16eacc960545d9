using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature.Bundles;

namespace Dft.Numerics.Quadrature;

/// <summary>Answers probes on one thread. A diagonal element takes the setup's rule; a derivative needs a column, and so a Chebyshev step for each degree.</summary>
internal sealed class Sampler(QuadratureSetup setup)
{
    private readonly Stencil stencil = setup.Stencil();
    private VectorKernel? single;
    private BundleKernel? bundled;

    public QuadratureSetup Setup => setup;

    public long PointSteps => (single?.PointSteps ?? 0) + (bundled?.PointSteps ?? 0);

    private VectorKernel Kernel => single ??= VectorKernel.Create(setup, LanczosKernel.WidestVectorBits);

    /// <summary>The centre, and then both ends of each of the stencil's arms.</summary>
    private Int3[] Arms => field ??= [default, .. from line in stencil.Lines
                                                  from m in Enumerable.Range(1, stencil.Coefficients.Length)
                                                  from end in new[] { m * line.Direction, -m * line.Direction }
                                                  select end];

    /// <summary>Answers one probe, or several that <see cref="Bundling"/> has put together.</summary>
    public Sample[] Sample(PotentialField potential, ImmutableArray<ChebyshevSeries> functions, ImmutableArray<Probe> probes)
    {
        if (probes is [var only]) return [Sample(potential, functions, only)];
        bundled ??= BundleKernel.Create(setup, LanczosKernel.WidestVectorBits);
        return [.. probes.Chunk(bundled.Lanes).SelectMany(lanes => Bundle(bundled, potential, functions, lanes) ?? lanes.Select(probe => Sample(potential, functions, probe)))];
    }

    private static Sample FromRule(JacobiMatrix rule, ImmutableArray<ChebyshevSeries> functions, double scale)
    {
        var bounds = functions[0].Bounds;
        double[] moments = rule.Moments(bounds, functions.Max(function => function.Coefficients.Length));
        bool holds = rule.NodesBelow(bounds.Low) == 0 && rule.NodesBelow(bounds.High) == rule.Order;
        return new([.. functions.Select(function => scale * Fields.Dot(function.Coefficients.AsSpan(), moments))], holds ? bounds : rule.NodeRange());
    }

    /// <summary>Null if the spectrum has passed the bounds, which single probes then find.</summary>
    private IEnumerable<Sample>? Bundle(BundleKernel kernel, PotentialField potential, ImmutableArray<ChebyshevSeries> functions, Probe[] probes)
    {
        var (centres, bounds) = (Array.ConvertAll(probes, probe => probe.Centre), functions[0].Bounds);
        return probes[0].Measure == Measure.Kinetic ? kernel.Expand(potential, centres, functions[..1], Arms)?.Select(columns => new Sample([.. Kinetic(columns)], bounds))
            : setup.Rule == QuadratureRule.ClenshawCurtis ? kernel.Expand(potential, centres, functions, [default])?.Select(columns => new Sample([.. columns.Select(column => column[0])], bounds))
            : kernel.Run(potential, centres).Select(rule => FromRule(rule, functions, 1));
    }

    private Sample Sample(PotentialField potential, ImmutableArray<ChebyshevSeries> functions, Probe probe)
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

        return probe.Measure switch
        {
            Measure.Kinetic => FromColumns(functions[..1], Arms, Kinetic),
            Measure.ProjectorDerivatives => FromColumns(functions[..1], points, columns => cloud!.Term(probe.Projector, columns[0]).ToNumbers()),
            _ when setup.Rule == QuadratureRule.ClenshawCurtis => FromColumns(functions, points, columns => columns.Select(column => scale * Fields.Dot(column, values))),
            _ => FromRule(Kernel.Run(potential, probe.Centre, start), functions, scale * Fields.Dot(values, values)),
        };
    }

    private IEnumerable<double> Kinetic(double[][] columns) =>
        columns[0].Skip(1).Chunk(2 * stencil.Coefficients.Length).Select(line => line.Select((value, i) => stencil.Coefficients[i / 2] * (columns[0][0] - value) / 2).Sum());
}
