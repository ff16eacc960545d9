using System.Collections.Concurrent;
using System.Diagnostics;
using Dft.Actors.Protocol;
using Dft.Numerics.LowRank;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Workers;

/// <summary>Some samples, with the thread time and the grid-point updates that they took.</summary>
internal readonly record struct TimedSamples(Sample[] Samples, double Seconds, long PointSteps);

/// <summary>The same for one bundle's columns.</summary>
internal readonly record struct TimedColumns(Columns Columns, double Seconds, long PointSteps);

/// <summary>Runs the calculations of a node's entities on its <see cref="ComputePool"/>.</summary>
internal class ComputeService(ComputePool pool, int threads)
{
    // Each thread keeps its last two samplers, because a run at low smearing alternates between two setups.
    [ThreadStatic]
    private static Sampler? latestSampler;

    [ThreadStatic]
    private static Sampler? previousSampler;

    /// <summary>
    /// These are large, and there may be fewer bundles than threads. So the threads share them.
    /// </summary>
    private static readonly ConcurrentBag<ColumnKernel> IdleColumnKernels = [];

    /// <summary>
    /// The memory is the machine's, or a container's or the runtime's limit if there is one.
    /// </summary>
    public Resources Resources { get; init; } =
        new(threads, LanczosKernel.WidestVectorBits, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <summary>Makes one quadrature, or one bundle of them, on the calling thread.</summary>
    public static TimedSamples SampleHere(QuadratureWork work)
    {
        Sampler sampler = SamplerFor(work.Setup);
        long started = Stopwatch.GetTimestamp();
        long pointStepsBefore = sampler.PointSteps;
        Sample[] samples = sampler.Sample(work.Potential, work.Functions, work.Probes);
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return new TimedSamples(samples, seconds, sampler.PointSteps - pointStepsBefore);
    }

    /// <summary>Finds the columns of some work that has one bundle, on the calling thread.</summary>
    public static TimedColumns ApplyHere(ColumnWork work)
    {
        if (!IdleColumnKernels.TryTake(out var kernel) || !kernel.Serves(work.Setup, work.Potential.Counts))
            kernel = new ColumnKernel(work.Setup, work.Potential.Counts);

        long started = Stopwatch.GetTimestamp();
        long pointStepsBefore = kernel.PointSteps;
        Columns columns = kernel.Apply(work.Function, work.Potential, work.Vectors.Single());
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        var timed = new TimedColumns(columns, seconds, kernel.PointSteps - pointStepsBefore);
        IdleColumnKernels.Add(kernel);
        return timed;
    }

    public Task<TimedColumns> Apply(ColumnWork work, CancellationToken cancellation) =>
        pool.Run(() => ApplyHere(work), cancellation);

    public virtual Task<TimedSamples> Sample(QuadratureWork work, CancellationToken cancellation) =>
        pool.Run(() => SampleHere(work), cancellation);

    /// <param name="problem">The element's unit cell.</param>
    /// <param name="onIteration">Is given each self-consistency iteration's number and residual.</param>
    /// <param name="cancellation">Is checked after each iteration.</param>
    public virtual Task<ElementSolution> Solve(
        ElementProblem problem,
        Action<int, double> onIteration,
        CancellationToken cancellation
    )
    {
        void AfterIteration(int iteration, double residual)
        {
            cancellation.ThrowIfCancellationRequested();
            onIteration(iteration, residual);
        }

        return pool.Run(() => Element.Solve(problem, AfterIteration), cancellation);
    }

    private static Sampler SamplerFor(QuadratureSetup setup)
    {
        if (latestSampler is not null && latestSampler.Setup == setup)
            return latestSampler;

        Sampler? reusable = previousSampler?.Setup == setup ? previousSampler : null;
        Sampler sampler = reusable ?? new Sampler(setup);
        previousSampler = latestSampler;
        latestSampler = sampler;
        return sampler;
    }
}
