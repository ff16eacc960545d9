using Dft.Numerics.Workflows;

namespace Dft.Bench;

/// <summary>Every time is that of one iteration of the main job, the coordinator's step included. Speeds are the better of two, after one to warm up.</summary>
internal static class ClusterBench
{
    public static async Task Run()
    {
        var iteration = new Iteration(Iteration.Example("mg-vacancy"));
        await new Stage().Play(Environment.ProcessorCount, workforce => Overhead(iteration, workforce));
        var stage = new Stage();
        await stage.Play(0, workforce => Workers(iteration, stage, workforce));
    }

    private static async Task Overhead(Iteration iteration, IWorkers workforce)
    {
        await workforce.Sample(iteration.Work);
        double actors = double.MaxValue, bare = double.MaxValue;
        for (int round = 0; round < 3; round++)
        {
            actors = Math.Min(actors, await Iteration.Seconds(() => workforce.Sample(iteration.Work)));
            bare = Math.Min(bare, await Iteration.Seconds(() => Task.FromResult(Iteration.BareLoop(iteration.Work))));
        }

        Console.WriteLine($"actors and messages, in one process: {actors:F2} s against the bare loop's {bare:F2} s, best of three: {actors / bare - 1:P1} more");
    }

    private static async Task Workers(Iteration iteration, Stage stage, IWorkers workforce)
    {
        Subprocess Start(int? bits = null) => new(Subprocess.Qcdft("worker", "--join", $"{stage.Network.Coordinators[0]}", "--threads", "1"), bits);
        async Task<double> Warm()
        {
            await iteration.Time(workforce);
            return Math.Min(await iteration.Time(workforce), await iteration.Time(workforce));
        }

        using var first = await stage.Joined(1, () => Start());
        double one = await Warm();
        using var second = await stage.Joined(1, () => Start());
        double two = await Warm();
        Console.WriteLine($"one worker {one:F2} s, two {two:F2} s: {one / two:F2} times as fast");

        second.Kill();
        Console.WriteLine($"one of two workers killed: the iteration is {await iteration.Time(workforce) - one:F1} s longer than the survivor's alone");
        first.Kill();
        using var fresh = Start();
        Console.WriteLine($"the last worker killed, and another started at once: the iteration is {await iteration.Time(workforce) - one:F1} s longer");

        using var slow = await stage.Joined(1, () => Start(128));
        double unequal = await Warm();
        fresh.Kill();
        double slowAlone = await iteration.Time(workforce), ideal = 1 / (1 / one + 1 / slowAlone);
        Console.WriteLine($"a 128-bit worker alone {slowAlone:F2} s; beside a full-width one {unequal:F2} s, which is {unequal / ideal - 1:P0} over the ideal {ideal:F2} s");
    }
}
