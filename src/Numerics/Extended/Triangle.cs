namespace Dft.Numerics.Extended;

/// <summary>A linear element of a <see cref="CrossSectionMesh"/>.</summary>
/// <param name="Corners">The indices of its three nodes.</param>
/// <param name="Area">Its area.</param>
/// <param name="ShapeGradients">The gradient ∇Nₐ of each corner's shape function.</param>
internal readonly record struct Triangle(int[] Corners, double Area, Vec3[] ShapeGradients)
{
    /// <summary>The triangle on three of some nodes, which lie in the plane across a unit vector.</summary>
    public static Triangle Of(int[] corners, IReadOnlyList<Vec3> nodes, Vec3 axis)
    {
        Vec3 first = nodes[corners[0]];
        var edges = new Mat3(nodes[corners[1]] - first, nodes[corners[2]] - first, axis);
        Mat3 dual = edges.Dual;
        Vec3[] shapeGradients = [-(dual.A + dual.B), dual.A, dual.B];
        return new Triangle(corners, Math.Abs(edges.Determinant) / 2, shapeGradients);
    }

    /// <summary>The gradient Σ ∇Nₐ ⊗ wₐ of a field w that is given at every node of the mesh.</summary>
    public Mat3 Gradient(Vec3[] field)
    {
        Mat3 gradient = default;
        for (int a = 0; a < Corners.Length; a++)
        {
            gradient += ShapeGradients[a].Outer(field[Corners[a]]);
        }

        return gradient;
    }
}
