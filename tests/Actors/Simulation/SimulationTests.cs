using System.Globalization;

namespace Dft.Tests.Actors.Simulation;

/// <summary>
/// Whatever happens to a cluster, its run ends with the undisturbed bits. QCDFT_SCHEDULES says how many
/// schedules of faults to try, and QCDFT_SEED which to begin with.
/// </summary>
/// <remarks>It runs alone, because its clock stands still while the thread pool has other work.</remarks>
[CollectionDefinition(nameof(SimulationTests), DisableParallelization = true)]
[Collection(nameof(SimulationTests))]
public class SimulationTests(ITestOutputHelper output)
{
    private const int UsualSchedules = 20;
    private const int MostStoriesShown = 5;

    /// <summary>
    /// The words of a run's story that are counted, to show what the schedules have covered.
    /// </summary>
    private static readonly string[] Happenings =
    [
        "fault: kill",
        "fault: torn write",
        "fault: interrupt",
        "fault: pause",
        "fault: exceptions",
        "fault: partition",
        "fault: broken link",
        "fault: loss",
        "fault: repeats",
        "has joined",
        "has gone silent",
        "is barred",
        "Standby * coordinates",
        "forming the cluster again",
    ];

    [Fact]
    [Trait("Tier", "Slow")]
    public void EveryScheduleOfFaultsEndsWithTheUndisturbedBits()
    {
        double[] undisturbed = ToyJob.Undisturbed();
        List<string> stories = [];
        List<string> failures = [];
        foreach (
            int seed in Enumerable.Range(Setting("QCDFT_SEED", 0), Setting("QCDFT_SCHEDULES", UsualSchedules))
        )
        {
            using var run = new SimulatedRun(seed);
            double[]? result = run.Run();
            stories.AddRange(run.Story);
            if (result is null || !result.SequenceEqual(undisturbed))
                failures.Add($"QCDFT_SEED={seed} QCDFT_SCHEDULES=1 failed:\n{string.Join('\n', run.Story)}");
        }

        if (Setting("QCDFT_SCHEDULES", UsualSchedules) <= MostStoriesShown)
            stories.ForEach(output.WriteLine);

        foreach (string happening in Happenings)
        {
            string[] words = happening.Split(" * ");
            output.WriteLine($"{stories.Count(line => words.All(line.Contains)), 6}  {happening}");
        }

        Assert.True(failures.Count == 0, string.Join("\n\n", failures));
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : usual;
}
