using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Workflows;

/// <summary>
/// Whoever does a workflow's heavy computing; in the program, the cluster's actors. Answers come in the
/// order of the requests, whoever computed them.
/// </summary>
internal interface IWorkers
{
    /// <summary>Makes one quadrature for each probe.</summary>
    Task<ImmutableArray<Sample>> Sample(QuadratureWork work);

    /// <summary>Makes the periodic calculation of each element.</summary>
    Task<ImmutableArray<ElementSolution>> Solve(
        IReadOnlyList<(int Element, ElementProblem Problem)> elements
    );
}
