using Dft.Actors.Workers;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Actors.Simulation;

/// <summary>
/// A job with the shape of a sweep of relaxations, and cheap functions in place of the physics. Each batch is
/// made from the results of the last, so one stale, lost or misplaced result would spoil the end.
/// </summary>
internal static class ToyJob
{
    private const int Runs = 3;
    private const int Steps = 5;
    private const string Loop = "toy loop";
    private const string Finished = "toy result";

    private static readonly UnitCellProblem Cell = new(
        Models.FccMg,
        Mat3.Identity,
        new UnitCellSettings(
            6 * Int3.One,
            2,
            Int3.One,
            Smearing: 0.03,
            Tolerance: 1e-3,
            30,
            UseSymmetry: false
        )
    );

    private static readonly Lazy<ElementSolution> AnySolution = new(() =>
        Element.Solve(new ElementProblem(Cell))
    );

    /// <summary>The job's result by plain loops.</summary>
    public static double[] Undisturbed()
    {
        static double[] RunDirectly(int run)
        {
            double[] values = [.. ElementsOf(run).Select(element => Solve(element.Problem).RelaxationEnergy)];
            for (int step = 0; step < Steps; step++)
                values = [.. Sample(WorkAfter(values)).Select(sample => sample.Values[0])];
            return values;
        }

        return [.. Enumerable.Range(0, Runs).SelectMany(RunDirectly)];
    }

    public static async Task<double[]> Run(IStrand job)
    {
        IndependentTask<double[]> AsTask(int run)
        {
            IStrand strand = job.Branch();
            return new(Bytes: 0, () => Relax(run, strand));
        }

        double[][] results = await new SideBySide(job, spareBytes: 1).Run(
            Enumerable.Range(0, Runs).Select(AsTask)
        );
        return [.. results.SelectMany(values => values)];
    }

    public static Sample[] Sample(QuadratureWork work) =>
        [
            .. work.Probes.Select(probe => new Sample(
                [MockQuadratures.Evaluate(work.Potential.Values.AsSpan(), probe)],
                default
            )),
        ];

    public static ElementSolution Solve(ElementProblem problem) =>
        AnySolution.Value with
        {
            RelaxationEnergy = Math.Sin(1000 * problem.Cell.Settings.Smearing),
        };

    private static async Task<double[]> Relax(int run, IStrand strand)
    {
        if (strand.Result(Finished) is { } result)
            return result.Numbers("values");

        var solutions = await strand.Solve(ElementsOf(run));
        IBookmark bookmark = strand.Bookmark(Loop, [run]);
        double[] values = bookmark.Stored?.Numbers("values")
            ?? [.. solutions.Select(solution => solution.RelaxationEnergy)];
        for (int step = bookmark.Stored?.Integer("steps") ?? 0; step < Steps; step++)
        {
            values = [.. (await strand.Sample(WorkAfter(values))).Select(sample => sample.Values[0])];
            if (bookmark.IsSaveDue)
                bookmark.Save(State(Loop, values, step + 1));
        }

        strand.Finish(State(Finished, values, Steps));
        return values;
    }

    /// <summary>
    /// A loop's state is padded, so that the file is compacted and a standby needs several pieces.
    /// </summary>
    private static SavedState State(string kind, double[] values, int steps)
    {
        var state = new SavedState(kind);
        state.Put("values", values);
        state.Put("steps", steps);
        state.Put("fields", new double[kind == Loop ? 50_000 : 0]);
        return state;
    }

    private static (int Element, ElementProblem Problem)[] ElementsOf(int run)
    {
        ElementProblem ProblemOf(int element) =>
            new(
                Cell with
                {
                    Settings = Cell.Settings with { Smearing = 0.1 + 0.01 * run + 0.001 * element },
                }
            );

        return [(0, ProblemOf(0)), (1, ProblemOf(1))];
    }

    private static QuadratureWork WorkAfter(double[] values)
    {
        QuadratureWork work = MockQuadratures.Work(values);
        return work with { Probes = [.. work.Probes.Where((_, index) => index % 20 == 0)] };
    }
}

/// <summary>A simulated process's one thread. A calculation takes simulated time, and may throw.</summary>
/// <param name="process">The process.</param>
/// <param name="threads">One, or none.</param>
/// <param name="secondsPerPoint">Its speed. An element takes as long as twenty points.</param>
/// <param name="isFailing">Whether a calculation that ends now throws.</param>
internal sealed class ToyCompute(
    SimulatedProcess process,
    int threads,
    double secondsPerPoint,
    Func<bool> isFailing
) : ComputeService(pool: null!, threads)
{
    private const int PointsPerElement = 20;

    private readonly Queue<(double Seconds, Action Finish, CancellationToken Cancellation)> queue = new();

    public override Task<TimedSamples> Sample(QuadratureWork work, CancellationToken cancellation)
    {
        int points = work.Probes.Length;
        double seconds = points * secondsPerPoint;
        return Compute(seconds, () => new TimedSamples(ToyJob.Sample(work), seconds, points), cancellation);
    }

    public override Task<ElementSolution> Solve(
        ElementProblem problem,
        Action<int, double> onIteration,
        CancellationToken cancellation
    ) => Compute(PointsPerElement * secondsPerPoint, () => ToyJob.Solve(problem), cancellation);

    private Task<T> Compute<T>(double seconds, Func<T> calculate, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<T>();
        void Finish()
        {
            if (cancellation.IsCancellationRequested)
                result.SetCanceled(cancellation);
            else if (isFailing())
                result.SetException(new InsufficientMemoryException());
            else
                result.SetResult(calculate());
        }

        queue.Enqueue((seconds, Finish, cancellation));
        if (queue.Count == 1)
            StartNext();
        return result.Task;
    }

    private void StartNext()
    {
        var (seconds, finish, cancellation) = queue.Peek();
        process.After(TimeSpan.FromSeconds(cancellation.IsCancellationRequested ? 0 : seconds), () =>
        {
            queue.Dequeue();
            if (queue.Count > 0)
                StartNext();
            finish();
        });
    }
}
