using Dft.Numerics.LowRank;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Checkpoints;

/// <summary>A strand of a run that has no folder, and so no checkpoint.</summary>
internal sealed class UnrecordedStrand(ICluster cluster, JournalAddress address) : IStrand, IBookmark
{
    private readonly IWorkers workers = cluster.WorkersFor(address.ToString());
    private int branches;

    public bool IsReplaying => false;

    public SavedState? InheritedRestartPoint => null;

    public SavedState? Stored => null;

    public bool IsSaveDue => false;

    public Task<ImmutableArray<Sample>> Sample(QuadratureWork work) => workers.Sample(work);

    public Task<ImmutableArray<Columns>> Apply(ColumnWork work) => workers.Apply(work);

    public Task<ImmutableArray<ElementSolution>> Solve(
        IReadOnlyList<(int Element, ElementProblem Problem)> elements,
        Action<int, double>? onIteration = null
    ) => workers.Solve(elements, onIteration);

    public IStrand Branch() => new UnrecordedStrand(cluster, address.At(branches++));

    public Task WhenWorkersCanServeMoreThan(int strands) => cluster.WhenWorkersCanServeMoreThan(strands);

    public SavedState? Result(string kind) => null;

    public IBookmark Bookmark(string kind, IEnumerable<double> context) => this;

    public void Finish(SavedState result) { }

    public void Save(SavedState state) { }

    public void KeepRestartPoint(SavedState point) { }

    public void DiscardInheritedRestartPoint() { }
}
