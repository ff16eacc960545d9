namespace Dft.Bench.Programs;

/// <summary>The system of the benchmarks at full resolution, where every grid point is sampled.</summary>
internal static class HotAluminium
{
    /// <summary>Two atoms with the GTH potential at 8 eV. They have no symmetry but inversion.</summary>
    public static PeriodicCell Cell { get; } =
        new(
            Symbol: "Al",
            Vectors: new Mat3(new Vec3(6, 0, 0), new Vec3(0, 6.1, 0), new Vec3(0, 0, 6.2)),
            Sites: [new Vec3(0, 0, 0), new Vec3(0.42, 0.47, 0.55)],
            SmearingEv: 8,
            Potential: "gth"
        );

    /// <summary>The numerics that fix a coarse grid and its stencil, in a supercell of that cell.</summary>
    public static string Grid(Int3 repeat) => $"grid = {10 * repeat}; stencil_order = 6";
}
