namespace Dft.Seed;

internal enum ExitCode
{
    Success = 0,

    /// <summary>The machine or the program failed: a full disk, say.</summary>
    Fault = 1,

    BadInput = 2,
    NotConverged = 3,
    ClusterFailure = 4,
    Interrupted = 130,
}
