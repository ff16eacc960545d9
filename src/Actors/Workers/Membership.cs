using Dft.Actors.Protocol;

namespace Dft.Actors.Workers;

/// <summary>
/// One stay of a process in one cluster. Its <see cref="NodeManager"/> and its
/// <see cref="CheckpointReceiver"/> write to it, and the code that hosts the actor system waits for its end.
/// </summary>
/// <param name="registration">What the node tells the coordinator of itself.</param>
/// <param name="notify">Tells the process's user.</param>
internal sealed class Membership(Registration registration, Action<string> notify)
{
    private readonly TaskCompletionSource<Disconnect> ended = new(
        TaskCreationOptions.RunContinuationsAsynchronously
    );

    private volatile bool wasAdmitted;

    public Registration Registration => registration;

    public Action<string> Notify => notify;

    /// <summary>The address that the node joined through, or null if it founded the cluster.</summary>
    public string? JoinedAt { get; init; }

    public bool WasAdmitted
    {
        get => wasAdmitted;
        set => wasAdmitted = value;
    }

    /// <summary>Fails if a standby cannot save its copy of the checkpoint.</summary>
    public Task<Disconnect> Ended => ended.Task;

    public void End(Disconnect disconnect) => ended.TrySetResult(disconnect);

    public void Fail(Exception error) => ended.TrySetException(error);
}
