using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The grid points that the Hamiltonian is cut to (the paper, §5.2), as offsets from a sampling point. The
/// walls are flat, and perpendicular to the stencil's main directions, so the box is a cube or a hexagonal
/// prism. It has the lattice's symmetry and, unlike a sphere, does not focus the waves that the walls reflect
/// on its centre (docs/method.md, "Gauss spectral quadrature").
/// </summary>
internal sealed class QuadratureBox
{
    /// <summary>
    /// In the stencil ∇² = Σ w ∂ₑ², the shares w |e|² of the directions e add up to three. A direction with
    /// less than this share gets no walls. The others, the main directions, always enclose a volume.
    /// </summary>
    private const double LeastMainShare = 0.15;

    /// <param name="steps">The grid's steps.</param>
    /// <param name="halfWidth">The distance from the centre to each wall.</param>
    public QuadratureBox(Mat3 steps, double halfWidth)
    {
        // A point that lies on a wall, to within rounding, is inside.
        double wallDistance = halfWidth * (1 + 10 * Lattice.Tolerance);
        Rows = FindRows(steps, wallDistance);
        Reach = Int3.Of(LargestOffset);
        Size = Rows.Sum(row => row.Length);
    }

    /// <summary>The points, in storage order.</summary>
    public ImmutableArray<Row> Rows { get; }

    /// <summary>The largest offset along each axis.</summary>
    public Int3 Reach { get; }

    /// <summary>The number of points.</summary>
    public int Size { get; }

    public IEnumerable<Int3> Points() => Rows.SelectMany(row => Int3.Between(row.First, row.Last));

    private static ImmutableArray<Row> FindRows(Mat3 steps, double wallDistance)
    {
        List<Vec3> normals = WallNormals(steps);

        // The identity |x|² = Σ w (e·x)² bounds the distance to the corners. The main directions give at most
        // three times the square of the walls' distance, and each of the others under its share of |x|².
        double cornerDistance = wallDistance * Math.Sqrt(3 / (1 - 4 * LeastMainShare));
        Int3 search = Lattice.Reach(steps, cornerDistance).Ceiling();

        var rows = ImmutableArray.CreateBuilder<Row>();
        for (int x = -search.X; x <= search.X; x++)
        {
            for (int y = -search.Y; y <= search.Y; y++)
            {
                int first = -search.Z;
                int last = search.Z;
                while (first <= last && !IsInside(new Int3(x, y, first)))
                    first++;
                while (first < last && !IsInside(new Int3(x, y, last)))
                    last--;
                if (first <= last)
                    rows.Add(new Row(new Int3(x, y, first), last - first + 1));
            }
        }

        return rows.ToImmutable();

        bool IsInside(Int3 offset)
        {
            Vec3 position = offset * steps;
            return normals.All(normal => Math.Abs(position.Dot(normal)) <= wallDistance);
        }
    }

    private static List<Vec3> WallNormals(Mat3 steps)
    {
        var normals = new List<Vec3>();
        foreach (var (direction, weight) in Stencil.Decompose(steps))
        {
            Vec3 vector = direction * steps;
            if (weight * vector.LengthSquared > LeastMainShare)
                normals.Add(vector / vector.Length);
        }

        return normals;
    }

    /// <summary>The box is symmetric under inversion, so the rows' first points are enough.</summary>
    private int LargestOffset(int axis) => Rows.Max(row => Math.Abs(row.First[axis]));

    /// <summary>A run of points along the third axis.</summary>
    internal readonly record struct Row(Int3 First, int Length)
    {
        public Int3 Last => First with { Z = First.Z + Length - 1 };
    }
}
