using Dft.Numerics.Crystals;

namespace Dft.Numerics.UnitCell;

/// <summary>A point of the Brillouin zone in units of the reciprocal vectors, and its share of the zone.</summary>
internal readonly record struct KPoint(Vec3 Fractional, double Weight);

/// <summary>Uniform meshes of the Brillouin zone, centred on Γ.</summary>
internal static class KMesh
{
    /// <summary>A mesh is a periodic supercell. This is a small one in which no image is nearer than a distance.</summary>
    public static Int3 Spanning(Mat3 cell, double distance)
    {
        for (double length = distance; ; length *= 1.03)
        {
            var mesh = Vec3.Of(axis => length / cell[axis].Length - 1e-4).Ceiling();
            if (new Lattice(Mat3.Diagonal(mesh) * cell).ShortestLength >= distance * 0.999) return mesh;
        }
    }

    /// <summary>One point of each star under the rotations and time reversal.</summary>
    public static ImmutableArray<KPoint> Irreducible(Int3 mesh, IEnumerable<SymmetryOperation> group)
    {
        var reciprocal = group.SelectMany(operation => new[] { operation.Rotation.Transpose, -1 * operation.Rotation.Transpose }).Distinct()
            .Select(rotation => new SymmetryOperation(rotation, default)).Where(operation => operation.Keeps(mesh));
        var stars = new Grids.Orbits(mesh, reciprocal);
        return [.. stars.Representatives.Select((point, star) => new KPoint(((Vec3)point).Over(mesh).Remainder, (double)stars.Sizes[star] / mesh.Product))];
    }
}
