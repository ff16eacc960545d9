using Dft.Numerics.Problems;

namespace Dft.Seed.Jobs;

/// <summary>A job file, read and checked.</summary>
/// <param name="Path">The file's path, as the user gave it.</param>
/// <param name="Text">Its contents.</param>
/// <param name="Problems">One for each run of the sweep.</param>
/// <param name="Sweep">The keys of each run. A job without [sweep] has one run.</param>
/// <param name="Potentials">Those of every element that any run uses.</param>
/// <param name="Warnings">What the user should know of the job's files.</param>
internal sealed record Job(
    string Path,
    string Text,
    ImmutableArray<Problem> Problems,
    Sweep Sweep,
    ImmutableArray<PotentialSource> Potentials,
    ImmutableArray<string> Warnings
)
{
    /// <summary>The first, which is the only one unless the job is a sweep.</summary>
    public Problem Problem => Problems[0];

    public bool IsSweep => Problems.Length > 1;

    /// <summary>A short hash of each part of the job. See <see cref="JobFingerprint"/>.</summary>
    public IReadOnlyDictionary<string, string> Fingerprint() => JobFingerprint.Of(this);

    /// <summary>The parts in which another job's fingerprint differs from this one's.</summary>
    public IReadOnlyList<string> Differences(IReadOnlyDictionary<string, string> other)
    {
        var own = Fingerprint();
        var parts = own.Keys.Union(other.Keys);
        return [.. parts.Where(part => own.GetValueOrDefault(part) != other.GetValueOrDefault(part))];
    }
}
