using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Workflows;

/// <summary>The entities, as the coordinator's loops see them. Answers come in the order of the questions, whoever computed them.</summary>
internal interface IWorkers
{
    Task<ImmutableArray<Sample>> Sample(QuadratureWork work);

    Task<ImmutableArray<ElementSolution>> Solve(IReadOnlyList<(int Element, ElementProblem Problem)> elements);
}
