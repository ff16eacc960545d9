using Dft.Numerics.LowRank;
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

    /// <summary>
    /// Applies a function of the Hamiltonian to each bundle. The answers are large, so no checkpoint holds
    /// them: whoever asks stores what it makes of them.
    /// </summary>
    Task<ImmutableArray<Columns>> Apply(ColumnWork work);

    /// <summary>Makes the periodic calculation of each element.</summary>
    /// <param name="elements">Each one's number in the mesh, and its problem.</param>
    /// <param name="onIteration">If there is one element, it is told each iteration and residual.</param>
    Task<ImmutableArray<ElementSolution>> Solve(
        IReadOnlyList<(int Element, ElementProblem Problem)> elements,
        Action<int, double>? onIteration = null
    );
}
