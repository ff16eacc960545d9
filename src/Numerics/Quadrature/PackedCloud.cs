using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The values of one atom's projectors, in single precision and in the order in which a kernel reads them.
/// The cloud is the set of grid points that the projectors cover. Its points lie end to end, and are cut into
/// SIMD vectors; its projectors are cut into groups. Both are padded with zeros.
/// </summary>
internal sealed class PackedCloud
{
    /// <param name="cloud">The projectors at their grid points.</param>
    /// <param name="lanes">The number of points in a vector.</param>
    /// <param name="groupSize">The number of projectors in a group.</param>
    public PackedCloud(ProjectorCloud cloud, int lanes, int groupSize)
    {
        ProjectorCount = cloud.Energies.Length;
        Rows = FindRows(cloud.Points);
        VectorCount = (cloud.Points.Length + lanes - 1) / lanes;
        GroupCount = (ProjectorCount + groupSize - 1) / groupSize;
        Energies = new float[GroupCount * groupSize];
        Values = new AlignedFloats(GroupCount * VectorCount * groupSize * lanes);

        Span<float> packed = Values.Span;
        for (int projector = 0; projector < ProjectorCount; projector++)
        {
            Energies[projector] = (float)cloud.Energies[projector];
            int group = projector / groupSize;
            int placeInGroup = projector % groupSize;
            double[] values = cloud.Values(projector);
            for (int point = 0; point < values.Length; point++)
            {
                int vector = point / lanes;
                int lane = point % lanes;
                int index = ((group * VectorCount + vector) * groupSize + placeInGroup) * lanes + lane;
                packed[index] = (float)values[point];
            }
        }
    }

    public Row[] Rows { get; }

    public int ProjectorCount { get; }

    public int VectorCount { get; }

    public int GroupCount { get; }

    /// <summary>Each projector's e in Σ e |p⟩⟨p|.</summary>
    public float[] Energies { get; }

    /// <summary>Indexed by group, then vector, then the projector's place in its group, then lane.</summary>
    public AlignedFloats Values { get; }

    private static Row[] FindRows(Int3[] points)
    {
        var rows = new List<Row>();
        int start = 0;
        for (int end = 1; end <= points.Length; end++)
        {
            bool rowGoesOn = end < points.Length && points[end] - points[end - 1] == new Int3(0, 0, 1);
            if (rowGoesOn)
                continue;
            rows.Add(new Row(points[start], start, end - start));
            start = end;
        }

        return [.. rows];
    }

    /// <summary>A run of the cloud's points along the third axis.</summary>
    /// <param name="First">Its first grid point.</param>
    /// <param name="Start">The index of that point among the cloud's.</param>
    /// <param name="Length">The number of its points.</param>
    internal readonly record struct Row(Int3 First, int Start, int Length);
}
