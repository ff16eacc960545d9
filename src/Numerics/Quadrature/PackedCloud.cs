using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// A cloud in a kernel's form. Its points lie end to end in vectors, and its values run by groups of projectors,
/// then by vectors, then by projectors.
/// </summary>
internal sealed class PackedCloud
{
    public PackedCloud(ProjectorCloud cloud, int lanes, int group)
    {
        var points = cloud.Points;
        int[] starts = [.. Enumerable.Range(0, points.Length).Where(i => i == 0 || points[i] - points[i - 1] != new Int3(0, 0, 1)), points.Length];
        Rows = [.. starts.SkipLast(1).Select((start, r) => (points[start], start, starts[r + 1] - start))];
        (Vectors, Groups) = ((points.Length + lanes - 1) / lanes, (cloud.Energies.Length + group - 1) / group);
        Energies = [.. cloud.Energies.Select(energy => (float)energy), .. new float[group * Groups - cloud.Energies.Length]];
        Values = new(Groups * Vectors * group * lanes);
        for (int p = 0; p < cloud.Energies.Length; p++)
        {
            double[] values = cloud.Values(p);
            for (int i = 0; i < values.Length; i++) Values.Span[((p / group * Vectors + i / lanes) * group + p % group) * lanes + i % lanes] = (float)values[i];
        }
    }

    /// <summary>Runs of points along the third axis, and where each starts among the points.</summary>
    public (Int3 First, int Start, int Length)[] Rows { get; }

    public int Vectors { get; }

    public int Groups { get; }

    public float[] Energies { get; }

    public AlignedFloats Values { get; }
}
