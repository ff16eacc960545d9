using System.Diagnostics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.LowRank;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>
/// Forecasts a job's memory, and its time on this machine. It times the quadratures themselves, and scales
/// the orbital solvers' work by the speed of the same kernel.
/// </summary>
internal sealed class CostEstimate
{
    /// <summary>What the runtime and the actors take, before any calculation.</summary>
    private const double RuntimeBytes = 200e6;
    private const double StartSeconds = 3;

    /// <summary>
    /// The share of its quadratures that a run needs if it goes on from one of another size.
    /// </summary>
    private const double ResizedShare = 0.15;

    /// <summary>Columns are timed in a block this many points across, which no second cache holds.</summary>
    private const int TimedBlockEdge = 48;

    private const int TimedColumnSteps = 20;

    private static readonly TimeSpan TimingSpan = TimeSpan.FromMilliseconds(50);

    private readonly Dictionary<QuadratureSetup, double> secondsPerQuadrature = [];
    private readonly Dictionary<QuadratureSetup, double> secondsPerColumnStep = [];
    private readonly double secondsPerStencilOperation = TimeStencilOperation();

    public static double Bytes(Problem problem) => RuntimeBytes + problem.PeakBytes();

    public static double Seconds(IReadOnlyList<(Problem Problem, Plan Plan)> runs, int threads)
    {
        var estimate = new CostEstimate();
        List<Problem> earlier = [];
        double seconds = 0;
        foreach (var (problem, plan) in runs)
        {
            seconds += estimate.Seconds(problem, plan, earlier);
            earlier.Add(problem);
        }

        return StartSeconds + seconds / threads;
    }

    /// <summary>
    /// Whether two runs of a sweep have the same perfect crystal, which is solved only once.
    /// </summary>
    private static bool ShareCells(Problem one, Problem other) =>
        one.Method == other.Method
        && one.Method is Method.Gauss or Method.ClenshawCurtis
        && one.Model.Accuracy == other.Model.Accuracy
        && one.Model.Smearing == other.Model.Smearing
        && one.Model.Strain == other.Model.Strain;

    private static double OrbitalWork(Problem problem, Plan plan)
    {
        double work = plan.OrbitalWork();
        if (problem is CrystalProblem { FindLattice: true } guessed)
            work += guessed.Properties.LatticeWork();

        if (problem is CrystalProblem { NeedsElasticity: true } elastic)
            work += elastic.ElasticProperties.ElasticityWork();

        return work;
    }

    private static double TimeStencilOperation()
    {
        var grid = new Grid(8 * Mat3.Identity, Mat3.Identity, 12 * Int3.One);
        var typical = new QuadratureSetup(grid, StencilOrder: 12, BoxHalfWidth: 10, Order: 30);
        return Time(typical, NonlocalPotential.None).PerPointStep / typical.Stencil().Arms().Count();
    }

    private static (double PerQuadrature, double PerPointStep) Time(
        QuadratureSetup setup,
        NonlocalPotential nonlocal
    )
    {
        var kernel = VectorKernel.Create(setup, LanczosKernel.WidestVectorBits);
        var flat = PotentialField.From(setup.CellGrid.Counts, new double[setup.CellGrid.Size]);
        var potential = flat with { Nonlocal = nonlocal };

        // The first run lays out the projectors, which later runs use again.
        if (!nonlocal.Atoms.IsEmpty)
            kernel.Run(potential, default);

        long stepsBefore = kernel.PointSteps;
        var clock = Stopwatch.StartNew();
        int runs = 0;
        do
        {
            kernel.Run(potential, default);
            runs++;
        } while (clock.Elapsed < TimingSpan);

        double seconds = clock.Elapsed.TotalSeconds;
        return (seconds / runs, seconds / (kernel.PointSteps - stepsBefore));
    }

    /// <summary>The seconds of a point-step of columns, in a periodic block of the perfect crystal.</summary>
    private static double TimeColumns(QuadratureSetup setup, Crystal crystal)
    {
        Int3 repeat = (TimedBlockEdge * (Vec3)Int3.One).Over(setup.CellGrid.Counts).Ceiling();
        Grid grid = setup.CellGrid.Repeated(repeat);
        var atoms =
            from cell in repeat.Points()
            from atom in crystal.Atoms
            select atom with
            {
                Fractional = (atom.Fractional + cell).Over(repeat),
            };
        var potential = PotentialField.From(grid.Counts, new double[grid.Size]) with
        {
            Nonlocal = NonlocalPotential.Of(new Crystal(grid.Cell, [.. atoms]), grid),
        };

        // Vectors of zeros take as long as any, and cannot pass the bounds.
        ImmutableArray<int> points = [.. Enumerable.Range(0, grid.Size)];
        var kernel = new ColumnKernel(
            new ColumnSetup(setup.CellGrid, setup.StencilOrder, points, [0]),
            grid.Counts
        );
        double SecondsFor(int steps)
        {
            var series = new ChebyshevSeries(new SpectralBounds(-1, 1), [.. new double[steps + 1]]);
            long started = Stopwatch.GetTimestamp();
            kernel.Apply(series, potential, new Bundle(points: 1));
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        // The first run compiles the kernel. Every run lays out the projectors, which is not a step's cost.
        SecondsFor(1);
        double withSteps = SecondsFor(1 + TimedColumnSteps);
        double ofSteps = Math.Max(withSteps - SecondsFor(1), withSteps / 2);
        return ofSteps / TimedColumnSteps / Bundle.Lanes / grid.Size;
    }

    private double Seconds(Problem problem, Plan plan, List<Problem> earlier)
    {
        bool knowsCells = earlier.Exists(other => ShareCells(problem, other));
        double orbitals = knowsCells ? 0 : secondsPerStencilOperation * OrbitalWork(problem, plan);
        double quadratures = plan.Quadratures().Sum(load => load.Count * SecondsPerQuadrature(load));
        quadratures += plan.Columns().Sum(load => load.PointSteps * SecondsPerPointStep(load));
        return orbitals + (earlier.Exists(problem.IsResized) ? ResizedShare : 1) * quadratures;
    }

    private double SecondsPerPointStep(ColumnLoad load)
    {
        if (!secondsPerColumnStep.TryGetValue(load.Setup, out double seconds))
            secondsPerColumnStep[load.Setup] = seconds = TimeColumns(load.Setup, load.Crystal);

        return seconds;
    }

    private double SecondsPerQuadrature(QuadratureLoad load)
    {
        var setup = load.Setup;
        if (!secondsPerQuadrature.TryGetValue(setup, out double seconds))
        {
            seconds = Time(setup, NonlocalPotential.Of(load.Crystal, setup.CellGrid)).PerQuadrature;
            secondsPerQuadrature[setup] = seconds;
        }

        return seconds;
    }
}
