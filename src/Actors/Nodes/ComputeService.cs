using System.Diagnostics;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Nodes;

/// <summary>A sample, with the thread time and the grid-point updates that it took.</summary>
internal readonly record struct TimedSample(Sample Sample, double Seconds, long PointSteps);

/// <summary>Where a node's entities have their sums done.</summary>
internal class ComputeService(ComputePool pool, int threads)
{
    /// <summary>A cold run goes back and forth between two setups.</summary>
    [ThreadStatic]
    private static (Sampler? Latest, Sampler? Earlier) samplers;

    /// <summary>How many threads the node offers to the run.</summary>
    public int Threads => threads;

    public virtual Task<TimedSample[]> Sample(QuadratureWork work, CancellationToken obsolete) => pool.Run(() => SampleHere(work), obsolete);

    public Task<ElementSolution> Solve(ElementProblem problem, Action<int, double> onIteration, CancellationToken obsolete) => pool.Run(
        () => Element.Solve(problem, (iteration, residual) =>
        {
            obsolete.ThrowIfCancellationRequested();
            onIteration(iteration, residual);
        }),
        obsolete);

    /// <summary>One quadrature or one bundle of them, on the calling thread's kernel.</summary>
    public static TimedSample[] SampleHere(QuadratureWork work)
    {
        if (samplers.Latest?.Setup != work.Setup) samplers = (samplers.Earlier?.Setup == work.Setup ? samplers.Earlier : new(work.Setup), samplers.Latest);
        var sampler = samplers.Latest!;
        var (started, before) = (Stopwatch.GetTimestamp(), sampler.PointSteps);
        var samples = sampler.Sample(work.Potential, work.Functions, work.Probes);
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return Array.ConvertAll(samples, sample => new TimedSample(sample, seconds / samples.Length, (sampler.PointSteps - before) / samples.Length));
    }
}
