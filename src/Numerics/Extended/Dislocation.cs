namespace Dft.Numerics.Extended;

/// <summary>
/// A straight dislocation as a job gives it. Vectors are in units of the cell's, and lengths are in bohr.
/// </summary>
/// <param name="Burgers">
/// A lattice vector: the displacement gained in a right-handed circuit of the line.
/// </param>
/// <param name="Line">The direction of the line.</param>
/// <param name="Plane">The Miller indices of its glide plane.</param>
/// <param name="Position">A point on the line, or null to have one chosen.</param>
/// <param name="Splitting">The distance between the two partials that it starts as, or zero.</param>
internal sealed record Dislocation(Vec3 Burgers, Vec3 Line, Vec3 Plane, Vec3? Position, double Splitting);
