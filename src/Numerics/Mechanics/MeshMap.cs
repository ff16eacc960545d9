namespace Dft.Numerics.Mechanics;

/// <summary>A mesh at rest, to be looked at.</summary>
/// <param name="Nodes">Their Cartesian positions before the defect displaced them.</param>
/// <param name="Displacements">Of each node.</param>
/// <param name="Elements">The nodes of each tetrahedron or triangle.</param>
/// <param name="Strains">Of each element.</param>
internal sealed record MeshMap(Vec3[] Nodes, Vec3[] Displacements, int[][] Elements, Mat3[] Strains);
