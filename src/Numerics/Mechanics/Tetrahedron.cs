namespace Dft.Numerics.Mechanics;

/// <summary>An element of a <see cref="TetrahedralMesh"/>: the indices of its four nodes.</summary>
internal readonly record struct Tetrahedron(int A, int B, int C, int D)
{
    public const int Corners = 4;

    public int this[int corner]
    {
        get
        {
            return corner switch
            {
                0 => A,
                1 => B,
                2 => C,
                _ => D,
            };
        }
    }
}
