using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The grid points that the Hamiltonian is cut to, as offsets from a sampling point. Its walls are flat and stand across the
/// stencil's main directions: a cube, or a hexagonal prism. So it has the lattice's symmetry, and unlike a sphere it does not
/// focus the echo of the walls on its centre.
/// </summary>
internal sealed class QuadratureBox
{
    /// <summary>A direction with less of the Laplacian's trace of three gets no walls. The others always enclose a volume.</summary>
    private const double MainDirection = 0.15;

    public QuadratureBox(Mat3 steps, double halfWidth)
    {
        Vec3[] normals = [.. Stencil.Decompose(steps).Select(line => (Vector: line.Key * steps, Weight: line.Value))
            .Where(line => line.Weight * line.Vector.LengthSquared > MainDirection).Select(line => line.Vector / line.Vector.Length)];
        double wall = halfWidth * (1 + 10 * Lattice.Tolerance);
        bool Inside(Int3 offset) => normals.All(normal => Math.Abs((offset * steps).Dot(normal)) <= wall);

        // Σ w (e·x)² = |x|² bounds the corners.
        var search = Lattice.Reach(steps, wall * Math.Sqrt(3 / (1 - 4 * MainDirection))).Ceiling();
        var rows = ImmutableArray.CreateBuilder<Row>();
        foreach (var foot in Int3.Between(-search, search with { Z = -search.Z }))
        {
            int first = -search.Z, last = search.Z;
            while (first <= last && !Inside(foot with { Z = first })) first++;
            while (first < last && !Inside(foot with { Z = last })) last--;
            if (first <= last) rows.Add(new(foot with { Z = first }, last - first + 1));
        }

        Rows = rows.ToImmutable();
        Reach = Int3.Of(axis => Rows.Max(row => Math.Abs(row.First[axis])));
        Size = Rows.Sum(row => row.Length);
    }

    public ImmutableArray<Row> Rows { get; }

    /// <summary>The largest offset along each axis.</summary>
    public Int3 Reach { get; }

    public int Size { get; }

    public IEnumerable<Int3> Points() => Rows.SelectMany(row => Int3.Between(row.First, row.First with { Z = row.First.Z + row.Length - 1 }));

    /// <summary>A run of points along the third axis.</summary>
    internal readonly record struct Row(Int3 First, int Length);
}
