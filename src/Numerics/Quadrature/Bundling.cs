namespace Dft.Numerics.Quadrature;

/// <summary>Decides which probes go through the <see cref="BundleKernel"/> together.</summary>
internal static class Bundling
{
    /// <summary>
    /// Bundles have been seen to be faster for up to this many points in a box. Their two vectors take up to
    /// 128 bytes a point, on every thread.
    /// </summary>
    private const int LargestBox = 400_000;

    /// <summary>A bundle costs the same when some lanes are empty, so it needs this many probes.</summary>
    private const int FewestProbes = 7;

    private static readonly int[] Axes = [0, 1, 2];

    /// <summary>
    /// Cuts some probes into compact groups of a given size, all full but one, by halving them again and
    /// again across their longest extent.
    /// </summary>
    public static IEnumerable<T[]> Compact<T>(T[] probes, Func<T, Int3> centre, int size)
    {
        if (probes.Length <= size)
            return [probes];

        Int3 spread = Spread(probes.Select(centre));
        int[] longestFirst = [.. Axes.OrderByDescending(axis => spread[axis])];
        T[] sorted = [.. probes.OrderBy(SortKey)];

        int groups = (probes.Length + size - 1) / size;
        int firstHalf = groups / 2 * size;
        IEnumerable<T[]> lower = Compact(sorted[..firstHalf], centre, size);
        IEnumerable<T[]> upper = Compact(sorted[firstHalf..], centre, size);
        return lower.Concat(upper);

        (int, int, int) SortKey(T probe)
        {
            Int3 point = centre(probe);
            return (point[longestFirst[0]], point[longestFirst[1]], point[longestFirst[2]]);
        }
    }

    /// <summary>Whether some probes can form a bundle, and would be faster as one than singly.</summary>
    public static bool IsWorthwhile(
        QuadratureSetup setup,
        PotentialField potential,
        ImmutableArray<Probe> probes
    )
    {
        // In a local potential the box kernel is faster, since it skips the tiles that it has not reached.
        if (potential.Nonlocal.Atoms.IsEmpty)
            return false;

        bool isWorthwhile = setup.BoxCuboid <= LargestBox && probes.Length >= FewestProbes;
        return isWorthwhile && FitOneBundle(probes);
    }

    /// <summary>A bundle's probes start on nearby grid points, and all measure the same thing.</summary>
    private static bool FitOneBundle(ImmutableArray<Probe> probes)
    {
        Measure measure = probes[0].Measure;
        bool startsOnGridPoint = measure is Measure.Diagonal or Measure.Kinetic;
        if (!startsOnGridPoint || probes.Any(probe => probe.Measure != measure))
            return false;

        Int3 spread = Spread(probes.Select(probe => probe.Centre));
        return Axes.All(axis => spread[axis] <= BundleFrame.LargestSpread);
    }

    /// <summary>The distance from the lowest point to the highest, along each axis.</summary>
    private static Int3 Spread(IEnumerable<Int3> points)
    {
        Int3 low = int.MaxValue * Int3.One;
        Int3 high = int.MinValue * Int3.One;
        foreach (var (x, y, z) in points)
        {
            low = new Int3(Math.Min(low.X, x), Math.Min(low.Y, y), Math.Min(low.Z, z));
            high = new Int3(Math.Max(high.X, x), Math.Max(high.Y, y), Math.Max(high.Z, z));
        }

        return high - low;
    }
}
