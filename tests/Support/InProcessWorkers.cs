using Dft.Actors.Workers;
using Dft.Numerics.LowRank;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Support;

/// <summary>Computes in plain loops, without actors, for a test that drives a workflow itself.</summary>
internal sealed class InProcessWorkers : IWorkers
{
    public Task<ImmutableArray<Sample>> Sample(QuadratureWork work)
    {
        Sample SampleProbe(int probe)
        {
            QuadratureWork single = work with { Probes = [work.Probes[probe]] };
            return ComputeService.SampleHere(single).Samples[0];
        }

        ImmutableArray<Sample> samples = [.. Threads.Map(work.Probes.Length, SampleProbe)];
        return Task.FromResult(samples);
    }

    public Task<ImmutableArray<Columns>> Apply(ColumnWork work)
    {
        Columns ApplyTo(int bundle) =>
            ComputeService.ApplyHere(work with { Vectors = [work.Vectors[bundle]] }).Columns;

        return Task.FromResult(Threads.Map(work.Vectors.Length, ApplyTo).ToImmutableArray());
    }

    public Task<ImmutableArray<ElementSolution>> Solve(
        IReadOnlyList<(int Element, ElementProblem Problem)> elements,
        Action<int, double>? onIteration = null
    )
    {
        var solutions = elements.Select(element => Element.Solve(element.Problem));
        return Task.FromResult(solutions.ToImmutableArray());
    }
}
