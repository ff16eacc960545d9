namespace Dft.Numerics.Mechanics;

/// <summary>A mesh in equilibrium, as it is plotted and exported.</summary>
/// <param name="Nodes">The nodes' Cartesian positions before the defect displaced them.</param>
/// <param name="Displacements">The displacement of each node.</param>
/// <param name="Elements">The indices of the nodes of each tetrahedron or triangle.</param>
/// <param name="Strains">The strain of each element.</param>
internal sealed record MeshSnapshot(Vec3[] Nodes, Vec3[] Displacements, int[][] Elements, Mat3[] Strains);
