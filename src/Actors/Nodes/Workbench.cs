using System.Diagnostics;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Nodes;

/// <summary>A sample, with the thread time and the grid-point updates that it took.</summary>
internal readonly record struct TimedSample(Sample Sample, double Seconds, long PointSteps);

/// <summary>Where a node's entities have their sums done.</summary>
internal class Workbench(ComputePool pool, int threads)
{
    /// <summary>A cold run goes back and forth between two setups.</summary>
    [ThreadStatic]
    private static (Sampler? Latest, Sampler? Earlier) samplers;

    /// <summary>How many threads the node offers to the run.</summary>
    public int Threads => threads;

    public virtual Task<TimedSample> Sample(QuadratureSetup setup, ImmutableArray<ChebyshevSeries> functions, PotentialField potential, Probe probe, CancellationToken obsolete) =>
        pool.Run(() => SampleHere(setup, functions, potential, probe), obsolete);

    public Task<ElementSolution> Solve(ElementProblem problem, Action<int, double> onIteration, CancellationToken obsolete) => pool.Run(
        () => Element.Solve(problem, (iteration, residual) =>
        {
            obsolete.ThrowIfCancellationRequested();
            onIteration(iteration, residual);
        }),
        obsolete);

    /// <summary>One quadrature, on the calling thread's kernel.</summary>
    public static TimedSample SampleHere(QuadratureSetup setup, ImmutableArray<ChebyshevSeries> functions, PotentialField potential, Probe probe)
    {
        if (samplers.Latest?.Kernel.Setup != setup) samplers = (samplers.Earlier?.Kernel.Setup == setup ? samplers.Earlier : new(setup), samplers.Latest);
        var sampler = samplers.Latest!;
        var (started, before) = (Stopwatch.GetTimestamp(), sampler.Kernel.PointSteps);
        var sample = sampler.Sample(potential, functions, probe);
        return new(sample, Stopwatch.GetElapsedTime(started).TotalSeconds, sampler.Kernel.PointSteps - before);
    }
}
