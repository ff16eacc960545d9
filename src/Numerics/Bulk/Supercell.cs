namespace Dft.Numerics.Bulk;

/// <summary>The settings that make a supercell's errors cancel against its unit cell's.</summary>
internal static class Supercell
{
    /// <summary>
    /// A supercell's k-mesh that is at least as dense as a unit cell's. Times the repeat, it unfolds to the
    /// mesh at which the unit cell must be solved for comparison.
    /// </summary>
    public static Int3 KMesh(Int3 unitCellMesh, Int3 repeat) => ((Vec3)unitCellMesh).Over(repeat).Ceiling();
}
