using System.Diagnostics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Nodes;

/// <summary>A sample, with the thread time and the grid-point updates that it took.</summary>
internal readonly record struct TimedSample(Sample Sample, double Seconds, long PointSteps);

/// <summary>Where a node's entities have their sums done.</summary>
internal class Workbench(ComputePool pool, int threads)
{
    [ThreadStatic]
    private static LanczosKernel? kernel;

    /// <summary>How many threads the node offers to the run.</summary>
    public int Threads => threads;

    public virtual Task<TimedSample> Sample(QuadratureSetup setup, ChebyshevSeries function, PotentialField potential, Int3 point, CancellationToken obsolete) =>
        pool.Run(() => SampleHere(setup, function, potential, point), obsolete);

    public Task<ElementSolution> Solve(ElementProblem problem, Action<int, double> onIteration, CancellationToken obsolete) => pool.Run(
        () => Element.Solve(problem, (iteration, residual) =>
        {
            obsolete.ThrowIfCancellationRequested();
            onIteration(iteration, residual);
        }),
        obsolete);

    /// <summary>One quadrature, on the calling thread's kernel.</summary>
    public static TimedSample SampleHere(QuadratureSetup setup, ChebyshevSeries function, PotentialField potential, Int3 point)
    {
        if (kernel?.Setup != setup) kernel = LanczosKernel.Create(setup, LanczosKernel.WidestVectorBits);
        var (started, before) = (Stopwatch.GetTimestamp(), kernel.PointSteps);
        var sample = Numerics.Quadrature.Sample.Of(kernel.Run(potential, point), function);
        return new(sample, Stopwatch.GetElapsedTime(started).TotalSeconds, kernel.PointSteps - before);
    }
}
