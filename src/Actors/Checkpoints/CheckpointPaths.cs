namespace Dft.Actors.Checkpoints;

/// <summary>The checkpoint files in a run's folder.</summary>
internal sealed class CheckpointPaths(string folder)
{
    public string Newest { get; } = Path.Combine(folder, "checkpoint.bin");

    /// <summary>The file as it was before it was last compacted, or replaced by a coordinator's.</summary>
    public string Previous { get; } = Path.Combine(folder, "checkpoint.previous.bin");

    /// <summary>Where a standby collects a new copy of its coordinator's file.</summary>
    public string Incoming { get; } = Path.Combine(folder, "checkpoint.incoming.bin");

    public bool AnyExists => File.Exists(Newest) || File.Exists(Previous);

    public void DeleteAll()
    {
        foreach (string path in (string[])[Previous, Newest, AtomicFile.PartialPath(Newest), Incoming])
            File.Delete(path);
    }
}
