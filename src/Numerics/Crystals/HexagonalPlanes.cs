namespace Dft.Numerics.Crystals;

/// <summary>The Miller indices of a hexagonal cell's planes, on which loops and faults lie.</summary>
internal static class HexagonalPlanes
{
    private const double ShapeTolerance = 1e-4;

    /// <summary>A plane (hkl) holds a vector [uvw] if hu + kv + lw is zero to within this.</summary>
    private const double ZoneTolerance = 1e-3;

    private static readonly Vec3[] PrismaticPlanes = [new(0, 1, 0), new(1, 0, 0), new(1, -1, 0)];

    public static Vec3 Basal => new(0, 0, 1);

    /// <summary>Whether a and b are equally long and 120° apart, with c normal to both.</summary>
    public static bool IsHexagonal(Mat3 cell)
    {
        double lengthError = Math.Abs(cell.A.Length / cell.B.Length - 1);
        double cosineError = Math.Abs(cell.A.Unit.Dot(cell.B.Unit) + 0.5);
        double tilt = cell.A.Cross(cell.B).Unit.Cross(cell.C.Unit).Length;
        return lengthError + cosineError + tilt < ShapeTolerance;
    }

    /// <summary>The first prismatic plane that holds all the vectors, or else the first of all.</summary>
    public static Vec3 Prismatic(Vec3[] vectors)
    {
        bool HoldsAll(Vec3 plane) => vectors.All(vector => Math.Abs(plane.Dot(vector)) < ZoneTolerance);

        return PrismaticPlanes.FirstOrDefault(HoldsAll, PrismaticPlanes[0]);
    }

    /// <summary>(hkl) from the Miller-Bravais indices (hkil), or null unless h + k + i = 0.</summary>
    public static Vec3? FromMillerBravais(double h, double k, double i, double l) =>
        h + k + i == 0 ? new Vec3(h, k, l) : null;
}
