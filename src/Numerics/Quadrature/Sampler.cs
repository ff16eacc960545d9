using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// Evaluates probes on one thread, choosing the kernel and the recurrence for each. A diagonal element
/// ⟨v|f(H)|v⟩ uses the setup's rule. A derivative (a force or a stress) needs the whole vector f(H) v, and so
/// takes one Chebyshev step for each degree of f.
/// </summary>
internal sealed class Sampler(QuadratureSetup setup)
{
    private readonly Stencil stencil = setup.Stencil();
    private VectorKernel? boxKernel;
    private BundleKernel? bundleKernel;

    public QuadratureSetup Setup => setup;

    /// <summary>The number of grid points updated so far, summed over steps and probes.</summary>
    public long PointSteps => (boxKernel?.PointSteps ?? 0) + (bundleKernel?.PointSteps ?? 0);

    private VectorKernel BoxKernel
    {
        get
        {
            boxKernel ??= VectorKernel.Create(setup, LanczosKernel.WidestVectorBits);
            return boxKernel;
        }
    }

    /// <summary>The centre, and then both ends of each of the stencil's arms, line by line.</summary>
    private Int3[] StencilPoints => field ??= ListStencilPoints();

    /// <summary>Evaluates one probe, or a bundle: neighbouring probes that have the same measure.</summary>
    public Sample[] Sample(
        PotentialField potential,
        ImmutableArray<ChebyshevSeries> functions,
        ImmutableArray<Probe> probes
    )
    {
        if (probes.Length == 1)
            return [SampleOne(potential, functions, probes[0])];

        bundleKernel ??= BundleKernel.Create(setup, LanczosKernel.WidestVectorBits);
        var samples = new List<Sample>(probes.Length);
        foreach (Probe[] bundle in probes.Chunk(bundleKernel.Lanes))
        {
            // If the spectrum has passed the bounds, the probes are repeated singly to find where it reaches.
            IEnumerable<Sample>? together = SampleBundle(bundleKernel, potential, functions, bundle);
            samples.AddRange(together ?? bundle.Select(probe => SampleOne(potential, functions, probe)));
        }

        return [.. samples];
    }

    /// <summary>scale · Σ cₙ ⟨v|Tₙ(H)|v⟩ for each function, by the Gauss rule (the paper, §5.3).</summary>
    private static Sample FromGaussRule(
        JacobiMatrix rule,
        ImmutableArray<ChebyshevSeries> functions,
        double scale
    )
    {
        SpectralBounds bounds = functions[0].Bounds;
        double[] moments = rule.Moments(bounds, ChebyshevSeries.MostTerms(functions));
        var values = functions.Select(series => scale * Fields.Dot(series.Coefficients.AsSpan(), moments));
        bool boundsHold = rule.NodesBelow(bounds.Low) == 0 && rule.NodesBelow(bounds.High) == rule.Order;
        return new Sample([.. values], boundsHold ? bounds : rule.NodeRange());
    }

    /// <summary>Returns null if Chebyshev's recurrence finds the spectrum outside the bounds.</summary>
    private IEnumerable<Sample>? SampleBundle(
        BundleKernel kernel,
        PotentialField potential,
        ImmutableArray<ChebyshevSeries> functions,
        Probe[] probes
    )
    {
        Int3[] centres = Array.ConvertAll(probes, probe => probe.Centre);
        SpectralBounds bounds = functions[0].Bounds;
        if (probes[0].Measure == Measure.Kinetic)
        {
            double[][][]? byCentre = kernel.Expand(potential, centres, functions[..1], StencilPoints);
            return byCentre?.Select(columns => new Sample(KineticByLine(columns), bounds));
        }

        if (setup.Rule == QuadratureRule.ClenshawCurtis)
        {
            double[][][]? byCentre = kernel.Expand(potential, centres, functions, offsets: [default]);
            return byCentre?.Select(columns => new Sample(FirstOfEach(columns), bounds));
        }

        return kernel.Run(potential, centres).Select(rule => FromGaussRule(rule, functions, scale: 1));

        static ImmutableArray<double> FirstOfEach(double[][] columns) => [.. columns.Select(at => at[0])];
    }

    private Sample SampleOne(PotentialField potential, ImmutableArray<ChebyshevSeries> functions, Probe probe)
    {
        if (probe.Measure is Measure.ProjectorEnergy or Measure.ProjectorDerivatives)
            return SampleProjector(potential, functions, probe);

        var gridPoint = new StartVector(probe.Centre, Points: [default], Values: [1]);
        if (probe.Measure == Measure.Kinetic)
            return FromColumns(potential, functions[..1], gridPoint, StencilPoints, KineticByLine);
        return SampleDiagonal(potential, functions, gridPoint, scale: 1);
    }

    /// <summary>
    /// With y = f(H) p, a projector's energy is 2e p·y and its derivatives are 4e ∂p·y (docs/method.md,
    /// "Projectors").
    /// </summary>
    private Sample SampleProjector(
        PotentialField potential,
        ImmutableArray<ChebyshevSeries> functions,
        Probe probe
    )
    {
        ProjectorSet set = potential.Nonlocal.Species[probe.Species];
        var cloud = new ProjectorCloud(set, setup.CellGrid.Steps, probe.Offset);
        var projector = new StartVector(probe.Centre, cloud.Points, cloud.Values(probe.Projector));
        if (probe.Measure == Measure.ProjectorDerivatives)
            return FromColumns(potential, functions[..1], projector, cloud.Points, Derivatives);
        return SampleDiagonal(potential, functions, projector, scale: 2 * cloud.Energies[probe.Projector]);

        ImmutableArray<double> Derivatives(double[][] columns)
        {
            return cloud.Term(probe.Projector, columns[0]).ToNumbers();
        }
    }

    /// <summary>scale · ⟨v|f(H)|v⟩ for each function, by the setup's rule.</summary>
    private Sample SampleDiagonal(
        PotentialField potential,
        ImmutableArray<ChebyshevSeries> functions,
        StartVector start,
        double scale
    )
    {
        if (setup.Rule == QuadratureRule.ClenshawCurtis)
            return FromColumns(potential, functions, start, start.Points, Overlaps);

        // The Lanczos recurrence normalises v, so its square is put back.
        JacobiMatrix rule = BoxKernel.Run(potential, start.Centre, start.Entries());
        return FromGaussRule(rule, functions, scale * Fields.Dot(start.Values, start.Values));

        ImmutableArray<double> Overlaps(double[][] columns)
        {
            return [.. columns.Select(column => scale * Fields.Dot(column, start.Values))];
        }
    }

    /// <summary>Finds f(H) v at some offsets for each function, and reduces those to a sample.</summary>
    private Sample FromColumns(
        PotentialField potential,
        ImmutableArray<ChebyshevSeries> functions,
        StartVector start,
        Int3[] offsets,
        Func<double[][], ImmutableArray<double>> reduce
    )
    {
        SpectralBounds bounds = functions[0].Bounds;
        VectorEntry[] entries = start.Entries();
        FunctionColumns columns = BoxKernel.Expand(potential, start.Centre, entries, functions, offsets);
        if (columns.Spectrum == SpectrumExtent.WithinBounds)
            return new Sample(reduce(columns.Values), bounds);

        // The Lanczos nodes estimate how far the spectrum reaches. Even if they are all within the bounds,
        // the range that is reported must pass the bound that failed.
        SpectralBounds nodes = BoxKernel.Run(potential, start.Centre, entries).NodeRange();
        if (columns.Spectrum == SpectrumExtent.BelowBounds)
            return new Sample([], bounds with { Low = Math.Min(nodes.Low, Math.BitDecrement(bounds.Low)) });
        return new Sample([], bounds with { High = Math.Max(nodes.High, Math.BitIncrement(bounds.High)) });
    }

    private Int3[] ListStencilPoints()
    {
        List<Int3> points = [default];
        foreach (var line in stencil.Lines)
        {
            for (int m = 1; m <= stencil.Coefficients.Length; m++)
            {
                points.Add(m * line.Direction);
                points.Add(-m * line.Direction);
            }
        }

        return [.. points];
    }

    /// <summary>
    /// −½∂ₑ² y = ½ Σ cₘ (2y(0) − y(m e) − y(−m e)) for each of the stencil's lines e, where y is the first
    /// column, given at the <see cref="StencilPoints"/>.
    /// </summary>
    private ImmutableArray<double> KineticByLine(double[][] columns)
    {
        double[] column = columns[0];
        double atCentre = column[0];
        var byLine = new double[stencil.Lines.Length];
        int armEnd = 1;
        for (int line = 0; line < byLine.Length; line++)
        {
            foreach (double coefficient in stencil.Coefficients)
            {
                byLine[line] += coefficient * (atCentre - column[armEnd]) / 2;
                byLine[line] += coefficient * (atCentre - column[armEnd + 1]) / 2;
                armEnd += 2;
            }
        }

        return [.. byLine];
    }

    /// <summary>The vector v of a quadrature: its values at some offsets from the centre of a box.</summary>
    private readonly record struct StartVector(Int3 Centre, Int3[] Points, double[] Values)
    {
        public VectorEntry[] Entries()
        {
            return [.. Points.Zip(Values, (point, value) => new VectorEntry(point, value))];
        }
    }
}
