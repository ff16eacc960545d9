namespace Dft.Seed;

/// <summary>The status with which the program ends.</summary>
internal enum ExitCode
{
    Success = 0,

    /// <summary>The machine or the program failed, for example because the disk is full.</summary>
    Fault = 1,

    /// <summary>The command line, the job or a file that it names cannot be used.</summary>
    BadInput = 2,

    NotConverged = 3,
    ClusterFailure = 4,

    /// <summary>The shells' convention for Ctrl+C: 128 plus the number of SIGINT.</summary>
    Interrupted = 130,
}
