namespace Dft.Numerics.Extended;

/// <summary>A generalised stacking fault as a job gives it. Vectors are in units of the cell's.</summary>
/// <param name="Plane">The Miller indices of the plane.</param>
/// <param name="Slip">How far the crystal above the plane slides in the end.</param>
/// <param name="Position">A point of the plane. By default it halves the widest gap between layers.</param>
/// <param name="Steps">The number of equal steps in which the crystal slides.</param>
internal sealed record PlanarFault(Vec3 Plane, Vec3 Slip, Vec3? Position, int Steps);
