namespace Dft.Actors.Coordination;

/// <summary>How fast the quadrature's kernel ran, over all nodes.</summary>
/// <param name="VectorBits">The widest vectors of any node that ran it.</param>
/// <param name="NanosecondsPerPointStep">The thread time for one update of one grid point.</param>
internal sealed record KernelSpeed(int VectorBits, double NanosecondsPerPointStep);
