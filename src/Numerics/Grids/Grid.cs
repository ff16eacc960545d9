using Dft.Numerics.Crystals;

namespace Dft.Numerics.Grids;

/// <summary>
/// A periodic grid along a cell's vectors. Everything that is chosen in whole numbers (the stencil's
/// directions, the waves that are kept, the quadrature's box) is chosen on the reference cell, so that
/// energies are smooth functions of the deformation.
/// </summary>
/// <param name="ReferenceCell">The cell's vectors before the deformation, one in each row.</param>
/// <param name="Deformation">Takes a reference position x to <c>x * Deformation</c>.</param>
/// <param name="Counts">The number of points along each of the cell's vectors.</param>
internal sealed record Grid(Mat3 ReferenceCell, Mat3 Deformation, Int3 Counts)
{
    private const int PointsPerTask = 4096;

    /// <summary>The deformed cell.</summary>
    public Mat3 Cell => ReferenceCell * Deformation;

    /// <summary>The number of points.</summary>
    public int Size => checked((int)Counts.Product);

    public double Volume => Math.Abs(Cell.Determinant);

    public double PointVolume => Volume / Counts.Product;

    /// <summary>The three vectors from a point to its neighbours, before the deformation.</summary>
    public Mat3 ReferenceSteps => Mat3.Diagonal(Counts).Inverse * ReferenceCell;

    /// <summary>The three vectors from a point to its neighbours, after the deformation.</summary>
    public Mat3 Steps => ReferenceSteps * Deformation;

    /// <summary>
    /// The radius of the largest sphere in which the undeformed grid tells all waves apart.
    /// </summary>
    public double Cutoff => Aliases().ShortestLength / 2;

    /// <summary>
    /// The reciprocal lattice of the undeformed grid's points. Waves whose vectors differ by one of its
    /// vectors are aliases: they have the same values on the grid.
    /// </summary>
    public Lattice Aliases() => new(2 * Math.PI * ReferenceSteps.Dual);

    /// <summary>The grid of a supercell, with the same steps.</summary>
    public Grid Repeated(Int3 repeat) =>
        new Grid(Mat3.Diagonal(repeat) * ReferenceCell, Deformation, Counts.Times(repeat));

    /// <summary>The wave vector of each Fourier coefficient, which is the shortest of its aliases.</summary>
    public Vec3[] WaveVectors()
    {
        var aliases = Aliases();
        var reciprocalCell = 2 * Math.PI * Cell.Dual;
        var counts = Counts;
        var vectors = new Vec3[Size];

        void FillRange(int first, int end)
        {
            for (int i = first; i < end; i++)
            {
                Vec3 indices = counts.PointAt(i);
                var shortestIndices = aliases.NearestImage(indices.Over(counts)).Times(counts);
                vectors[i] = shortestIndices * reciprocalCell;
            }
        }

        Threads.ForRanges(Size, PointsPerTask, FillRange);
        return vectors;
    }

    /// <summary>The operations of a crystal that are also symmetries of this grid and its stencil.</summary>
    public ImmutableArray<SymmetryOperation> Symmetries(Crystal crystal) =>
        [.. SpaceGroup.Of(crystal).Where(HasSymmetry)];

    /// <summary>A field of this grid, copied into each cell of a supercell.</summary>
    public double[] Tile(ReadOnlySpan<double> field, Int3 repeat)
    {
        var supercellCounts = Counts.Times(repeat);
        var tiled = new double[supercellCounts.Product];

        // One cell's points along Z are consecutive in both fields.
        int rowLength = Counts.Z;
        for (int target = 0; target < tiled.Length; target += rowLength)
        {
            int source = Counts.IndexOf(supercellCounts.PointAt(target));
            field.Slice(source, rowLength).CopyTo(tiled.AsSpan(target));
        }

        return tiled;
    }

    private bool HasSymmetry(SymmetryOperation operation) =>
        operation.PreservesGrid(Counts) && operation.IsIsometryOf(ReferenceCell);
}
