using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.UnitCell;

/// <summary>Uniform meshes of the Brillouin zone, centred on Γ.</summary>
internal static class KMesh
{
    /// <summary>Each supercell that is tried has edges longer than the last one's by this factor.</summary>
    private const double EdgeGrowth = 1.03;

    /// <summary>Keeps rounding from adding a cell to an edge that is a whole number of cells.</summary>
    private const double RoundingAllowance = 1e-4;

    /// <summary>An image at this share of the distance counts as far enough.</summary>
    private const double AcceptedShare = 0.999;

    /// <summary>
    /// A k-mesh is equivalent to a periodic supercell with one cell for each k-point. This finds a small mesh
    /// in whose supercell no periodic image is nearer than a distance.
    /// </summary>
    public static Int3 Spanning(Mat3 cell, double distance)
    {
        double edge = distance;
        while (true)
        {
            Int3 mesh = Vec3.Of(axis => edge / cell[axis].Length - RoundingAllowance).Ceiling();
            var supercell = new Lattice(Mat3.Diagonal(mesh) * cell);
            if (supercell.ShortestLength >= distance * AcceptedShare)
                return mesh;
            edge *= EdgeGrowth;
        }
    }

    /// <summary>
    /// One k-point of each star: each set of points that the group's rotations and time reversal make
    /// equivalent.
    /// </summary>
    public static ImmutableArray<KPoint> Irreducible(Int3 mesh, IEnumerable<SymmetryOperation> group)
    {
        var operationsOnMesh = group
            .SelectMany(ReciprocalRotations)
            .Distinct()
            .Select(rotation => new SymmetryOperation(rotation, default))
            .Where(operation => operation.PreservesGrid(mesh));
        var stars = new Orbits(mesh, operationsOnMesh);

        KPoint PointOfStar(Int3 representative, int star)
        {
            Vec3 fractional = ((Vec3)representative).Over(mesh).Remainder;
            return new KPoint(fractional, (double)stars.Sizes[star] / mesh.Product);
        }

        return [.. stars.Representatives.Select(PointOfStar)];
    }

    /// <summary>An operation's rotation of k, without and with time reversal, k → −k.</summary>
    private static Mat3[] ReciprocalRotations(SymmetryOperation operation) =>
        [operation.Rotation.Transpose, -1 * operation.Rotation.Transpose];
}
