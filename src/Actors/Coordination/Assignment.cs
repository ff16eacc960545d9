using Dft.Actors.Hosting;
using Dft.Actors.Nodes;
using Dft.Actors.Studies;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Coordination;

/// <summary>How fast the kernel ran, over all nodes.</summary>
internal sealed record KernelSpeed(int VectorBits, double NanosecondsPerPointStep);

/// <summary>How a coordinator's term ended.</summary>
/// <param name="Finished">Whether the study's loops ran to their end. If not, it had no majority.</param>
/// <param name="HadMajority">Whether it ever had one.</param>
/// <param name="Kernel">Null if it had no quadrature made.</param>
internal sealed record Term(bool Finished, bool HadMajority, KernelSpeed? Kernel);

/// <summary>What the coordinator is started with.</summary>
/// <param name="Drive">The study's loops, which hand over one batch at a time, and report their progress.</param>
/// <param name="Pool">The threads that they run on.</param>
/// <param name="Options">The journal, the voters, and who to tell.</param>
internal sealed record Assignment(Func<IWorkers, Action<Progress>, Task> Drive, ComputePool Pool, RunOptions Options)
{
    public TaskCompletionSource<Term> Completion { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}
