namespace Dft.Numerics.Mechanics;

/// <summary>
/// A block of the lattice with the same number of cells along each of its vectors. It is a cube in lattice
/// coordinates, and a parallelepiped in space.
/// </summary>
/// <param name="Corner">Its lowest corner, a lattice point.</param>
/// <param name="Edge">The number of cells along each edge, a power of two.</param>
internal readonly record struct Cube(Int3 Corner, int Edge)
{
    /// <summary>The eight corners of the cube with an edge of one at the origin.</summary>
    public static readonly ImmutableArray<Int3> UnitCorners = [.. (2 * Int3.One).Points()];

    /// <summary>One step along each lattice vector.</summary>
    public static readonly ImmutableArray<Int3> Axes =
    [
        new Int3(1, 0, 0),
        new Int3(0, 1, 0),
        new Int3(0, 0, 1),
    ];

    public Vec3 Centre => Corner + Edge / 2.0 * (Vec3)Int3.One;
}
