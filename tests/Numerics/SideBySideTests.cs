using Dft.Actors.Checkpoints;
using Dft.Actors.Coordination;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Numerics;

/// <summary>How many independent calculations run at once.</summary>
public class SideBySideTests
{
    private readonly ClusterWorkers cluster = new(Akka.Actor.ActorRefs.Nobody);

    /// <summary>Each task ends only once as many as are expected have run together.</summary>
    [Theory]
    [InlineData(1, 100, 1)]
    [InlineData(3, 100, 3)]
    [InlineData(8, 25, 3)]
    [InlineData(8, 0, 1)]
    public async Task TheWorkersAndTheMemorySetTheNumber(int capacity, double spareBytes, int expected)
    {
        cluster.SetCapacity(capacity);
        var enoughHaveStarted = new TaskCompletionSource();
        int running = 0;
        async Task<int> CountCompany()
        {
            int company = Interlocked.Increment(ref running);
            if (company == expected)
                enoughHaveStarted.TrySetResult();
            await enoughHaveStarted.Task;
            await Task.Yield();
            Interlocked.Decrement(ref running);
            return company;
        }

        var tasks = Enumerable.Repeat(new IndependentTask<int>(Bytes: 10, CountCompany), 20);
        Assert.Equal(expected, (await WithSpare(spareBytes).Run(tasks)).Max());
    }

    [Fact]
    public async Task AWorkerThatJoinsLetsAnotherStart()
    {
        var secondHasRun = new TaskCompletionSource<int>();
        var first = new IndependentTask<int>(Bytes: 0, () => secondHasRun.Task);
        var second = new IndependentTask<int>(Bytes: 0, () =>
            Task.FromResult(secondHasRun.TrySetResult(1) ? 2 : 0)
        );
        cluster.SetCapacity(1);
        Task<int[]> both = WithSpare(0).Run([first, second]);
        Assert.False(secondHasRun.Task.IsCompleted);

        cluster.SetCapacity(2);
        Assert.Equal((int[])[1, 2], await both);
    }

    [Fact]
    public async Task CalculationsWithinCalculationsFinishOnOneThread()
    {
        cluster.SetCapacity(1);
        SideBySide sideBySide = WithSpare(0);
        IndependentTask<int> Inner(int value) => new(Bytes: 0, () => Task.FromResult(value));
        IndependentTask<int[]> Outer(int value) =>
            new(Bytes: 0, () => sideBySide.Run([Inner(value), Inner(-value)]));

        int[][] results = await sideBySide.Run([Outer(1), Outer(2)]);
        Assert.Equal([1, -1, 2, -2], results.SelectMany(inner => inner));
    }

    private SideBySide WithSpare(double bytes) =>
        new(new UnrecordedStrand(cluster, JournalAddress.Root), bytes);
}
