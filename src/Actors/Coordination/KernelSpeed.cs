using Dft.Actors.Protocol;

namespace Dft.Actors.Coordination;

/// <summary>How fast the quadrature's kernel ran, over all nodes.</summary>
/// <param name="VectorBits">The widest vectors of any node that ran it.</param>
/// <param name="NanosecondsPerPointStep">The thread time for one update of one grid point.</param>
internal sealed record KernelSpeed(int VectorBits, double NanosecondsPerPointStep);

/// <summary>Adds up the kernel's time and work, over every result that was stored.</summary>
internal sealed class KernelMeter
{
    private double seconds;
    private long pointSteps;
    private int widestVectorBits;

    /// <summary>Null if there was no quadrature.</summary>
    public KernelSpeed? Speed =>
        pointSteps == 0 ? null : new KernelSpeed(widestVectorBits, 1e9 * seconds / pointSteps);

    public void Count(WorkResult result, int vectorBits)
    {
        if (result is not QuadraturesDone done)
            return;

        seconds += done.Seconds;
        pointSteps += done.PointSteps;
        widestVectorBits = Math.Max(widestVectorBits, vectorBits);
    }
}
