using Dft.Bench.Programs;
using Dft.Bench.Support;
using Dft.Numerics.Workflows;

namespace Dft.Bench.Cluster;

/// <summary>
/// Times one iteration of the Mg vacancy: in one process, and then on real workers of one thread each, on
/// loopback. The workers' times include the coordinator's step.
/// </summary>
internal static class ClusterBench
{
    /// <summary>A worker is made slow by holding it to vectors of this many bits.</summary>
    private const int SlowVectorBits = 128;

    public static async Task Run()
    {
        var iteration = new FirstIteration(ExampleJob.Vacancy.Problem());
        var alone = new LoopbackCoordinator();
        await alone.Run(Environment.ProcessorCount, workers => MeasureOverhead(iteration, workers));

        var coordinator = new LoopbackCoordinator();
        await coordinator.Run(threads: 0, workers => MeasureWorkers(iteration, coordinator, workers));
    }

    /// <summary>What actors and messages add to the batch, after one batch to warm up.</summary>
    private static async Task MeasureOverhead(FirstIteration iteration, IWorkers workers)
    {
        await workers.Sample(iteration.Work);
        double withActors = double.MaxValue;
        double bare = double.MaxValue;
        for (int round = 0; round < 3; round++)
        {
            withActors = Math.Min(
                withActors,
                await Timing.SecondsAsync(() => workers.Sample(iteration.Work))
            );
            bare = Math.Min(bare, Timing.Seconds(() => FirstIteration.SampleWithoutActors(iteration.Work)));
        }

        Console.WriteLine(
            $"actors and messages, in one process: {withActors:F2} s against the bare loop's {bare:F2} s, "
                + $"best of three: {withActors / bare - 1:P1} more"
        );
    }

    private static async Task MeasureWorkers(
        FirstIteration iteration,
        LoopbackCoordinator coordinator,
        IWorkers workers
    )
    {
        string[] command = Subprocess.Qcdft("worker", "--join", $"{coordinator.Endpoint}", "--threads", "1");

        // The speed-up from a second worker.
        using var first = await coordinator.Join(() => new Subprocess(command));
        double one = await WarmSeconds(iteration, workers);
        using var second = await coordinator.Join(() => new Subprocess(command));
        double two = await WarmSeconds(iteration, workers);
        Console.WriteLine($"one worker {one:F2} s, two {two:F2} s: {one / two:F2} times as fast");

        // The time lost when workers die.
        second.Kill();
        double lostWithSurvivor = await iteration.Seconds(workers) - one;
        Console.WriteLine(
            "one of two workers killed: "
                + $"the iteration is {lostWithSurvivor:F1} s longer than the survivor's alone"
        );
        first.Kill();
        using var replacement = new Subprocess(command);
        double lostWithReplacement = await iteration.Seconds(workers) - one;
        Console.WriteLine(
            "the last worker killed, and another started at once: "
                + $"the iteration is {lostWithReplacement:F1} s longer"
        );

        // The balance between unequal workers. Ideally their speeds add.
        using var slow = await coordinator.Join(() => new Subprocess(command, SlowVectorBits));
        double together = await WarmSeconds(iteration, workers);
        replacement.Kill();
        double slowAlone = await iteration.Seconds(workers);
        double ideal = 1 / (1 / one + 1 / slowAlone);
        Console.WriteLine(
            $"a {SlowVectorBits}-bit worker alone {slowAlone:F2} s; beside a full-width one {together:F2} s, "
                + $"which is {together / ideal - 1:P0} over the ideal {ideal:F2} s"
        );
    }

    /// <summary>The better of two iterations, after one to warm up.</summary>
    private static async Task<double> WarmSeconds(FirstIteration iteration, IWorkers workers)
    {
        await iteration.Seconds(workers);
        return Math.Min(await iteration.Seconds(workers), await iteration.Seconds(workers));
    }
}
