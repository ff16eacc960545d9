using Dft.Actors.Coordination;
using Dft.Actors.Nodes;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Support;

/// <summary>Answers in plain parallel loops, for a test that drives a loop by itself.</summary>
internal sealed class InProcessWorkers : IWorkers
{
    public Task<ImmutableArray<Sample>> Sample(QuadratureWork work) =>
        Task.FromResult<ImmutableArray<Sample>>([.. Threads.Map(work.Probes.Length, p => ComputeService.SampleHere(work with { Probes = [work.Probes[p]] })[0].Sample)]);

    public Task<ImmutableArray<ElementSolution>> Solve(IReadOnlyList<(int Element, ElementProblem Problem)> elements) =>
        Task.FromResult<ImmutableArray<ElementSolution>>([.. elements.Select(element => Element.Solve(element.Problem))]);
}
