using Dft.Numerics.Bulk;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>What a problem is solved with.</summary>
/// <param name="Workers">They do the computing.</param>
/// <param name="Log">That of this run.</param>
/// <param name="CellCache">The periodic calculations that the job has made.</param>
/// <param name="Earlier">The solutions of the job's earlier runs.</param>
internal sealed record Workspace(IWorkers Workers, RunLog Log, CellCache CellCache, EarlierSolutions Earlier)
{
    public CellSolver Cells => new(Workers, Log, CellCache);

    /// <inheritdoc cref="RunLog.ForAuxiliary"/>
    public Workspace ForAuxiliary(string part) => this with { Log = Log.ForAuxiliary(part) };
}
