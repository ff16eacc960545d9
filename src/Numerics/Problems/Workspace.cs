using Dft.Numerics.Bulk;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>What a problem is solved with.</summary>
/// <param name="Strand">Takes its requests to the workers, and keeps its checkpoint.</param>
/// <param name="Log">That of this run.</param>
/// <param name="CellCache">The periodic calculations that this strand has had.</param>
/// <param name="Earlier">What other runs of the job have solved.</param>
/// <param name="SideBySide">Runs the job's independent calculations.</param>
internal sealed record Workspace(
    IStrand Strand,
    RunLog Log,
    CellCache CellCache,
    EarlierSolutions Earlier,
    SideBySide SideBySide
)
{
    public IWorkers Workers => Strand;

    public CellSolver Cells => new(Workers, Log, CellCache);

    /// <inheritdoc cref="RunLog.ForAuxiliary"/>
    public Workspace ForAuxiliary(string part) => this with { Log = Log.ForAuxiliary(part) };

    /// <summary>The same for a calculation that runs beside others, with a history of its own.</summary>
    public Workspace Branch(string part) =>
        this with
        {
            Strand = Strand.Branch(),
            Log = Log.ForAuxiliary(part) with { History = new RunHistory() },
            CellCache = CellCache.Copy(),
        };
}
