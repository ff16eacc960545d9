namespace Dft.Numerics.Quadrature.Bundles;

/// <summary>Which probes go through the <see cref="BundleKernel"/> together.</summary>
internal static class Bundling
{
    /// <summary>A bundle's two vectors take up to 128 bytes a point, on every thread. It has been seen to gain up to this many points in a box.</summary>
    private const int LargestBox = 400_000;

    /// <summary>
    /// A bundle costs as much with empty lanes as with none, so it needs a few probes. In a local potential it does not pay at all:
    /// the box kernel skips what its front has not reached.
    /// </summary>
    private const int FewestProbes = 7;

    /// <summary>Cuts some probes into compact groups of a size, all full but one, by halving them across their longest extent.</summary>
    public static IEnumerable<T[]> Compact<T>(T[] probes, Func<T, Int3> centre, int size)
    {
        if (probes.Length <= size) return [probes];
        int[] axes = [.. Enumerable.Range(0, 3).OrderByDescending(axis => Spread(probes.Select(centre), axis))];
        T[] sorted = [.. probes.OrderBy(probe => (centre(probe)[axes[0]], centre(probe)[axes[1]], centre(probe)[axes[2]]))];
        int half = (probes.Length + size - 1) / size / 2 * size;
        return Compact(sorted[..half], centre, size).Concat(Compact(sorted[half..], centre, size));
    }

    public static bool Pays(QuadratureSetup setup, PotentialField potential, ImmutableArray<Probe> probes) =>
        !potential.Nonlocal.Atoms.IsEmpty && setup.BoxCuboid <= LargestBox && probes.Length >= FewestProbes
        && probes.All(probe => probe.Measure is Measure.Diagonal or Measure.Kinetic && probe.Measure == probes[0].Measure)
        && Enumerable.Range(0, 3).All(axis => Spread(probes.Select(probe => probe.Centre), axis) <= BundleFrame.MostSpread);

    private static int Spread(IEnumerable<Int3> points, int axis) => points.Aggregate((Low: int.MaxValue, High: int.MinValue), (range, point) =>
        (Math.Min(range.Low, point[axis]), Math.Max(range.High, point[axis])), range => range.High - range.Low);
}
