namespace Dft.Numerics.Workflows;

/// <summary>Where a run is.</summary>
/// <param name="Stage">What it is doing, in a few words.</param>
/// <param name="Iteration">The iterations of that stage that are done.</param>
/// <param name="Residual">The latest residual of its self-consistency loop in hartree, if it has one.</param>
/// <param name="TimeLeft">An estimate for the rest of the calculation, once there is one.</param>
internal sealed record Progress(
    string Stage,
    int Iteration = 0,
    double? Residual = null,
    TimeSpan? TimeLeft = null
);
