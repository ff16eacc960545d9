using Dft.Actors.Checkpoints;
using Dft.Numerics.Problems;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Hosting;

/// <summary>How a job is run. Nothing here changes its results.</summary>
internal sealed record RunOptions
{
    /// <summary>
    /// How many threads this process computes on. With none, the workflow's own steps still get one thread,
    /// and workers do all the rest.
    /// </summary>
    public required int Threads { get; init; }

    /// <summary>The checkpoint to resume from and to keep. Null keeps none.</summary>
    public Journal? Journal { get; init; }

    /// <inheritdoc cref="ProblemRunner.Archive"/>
    public Func<Outcome, string>? Archive { get; init; }

    /// <summary>Null keeps the run to this process.</summary>
    public ListenOptions? Listen { get; init; }

    public Action<Progress> Report { get; init; } = _ => { };

    /// <summary>Tells the user of nodes that join and leave, and of a checkpoint that does not fit.</summary>
    public Action<string> Notify { get; init; } = _ => { };
}
