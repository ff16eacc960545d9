using Dft.Numerics.Crystals;

namespace Dft.Numerics.Grids;

/// <summary>
/// A periodic grid along a cell's vectors. Everything that is chosen in whole numbers (the stencil's directions, the waves kept,
/// the quadrature's box) is chosen on the reference cell, so that energies are smooth functions of the deformation.
/// </summary>
internal sealed record Grid(Mat3 ReferenceCell, Mat3 Deformation, Int3 Counts)
{
    public Mat3 Cell => ReferenceCell * Deformation;

    public int Size => checked((int)Counts.Product);

    public double Volume => Math.Abs(Cell.Determinant);

    public double PointVolume => Volume / Counts.Product;

    /// <summary>The three vectors from a point to its neighbours, before deformation.</summary>
    public Mat3 ReferenceSteps => Mat3.Diagonal(Counts).Inverse * ReferenceCell;

    public Mat3 Steps => ReferenceSteps * Deformation;

    /// <summary>The wave vectors that look alike on the grid differ by this lattice.</summary>
    public Lattice Aliases() => new(2 * Math.PI * ReferenceSteps.Dual);

    /// <summary>The radius of the largest sphere in which the undeformed grid tells all waves apart.</summary>
    public double Cutoff => Aliases().ShortestLength / 2;

    public Grid Repeated(Int3 repeat) => new(Mat3.Diagonal(repeat) * ReferenceCell, Deformation, Counts.Times(repeat));

    /// <summary>The wave vector of each Fourier coefficient: the shortest of its aliases.</summary>
    public Vec3[] WaveVectors()
    {
        var (aliases, reciprocal, counts) = (Aliases(), 2 * Math.PI * Cell.Dual, Counts);
        var vectors = new Vec3[Size];
        Threads.ForRanges(Size, 4096, (first, end) =>
        {
            for (int i = first; i < end; i++) vectors[i] = aliases.NearestImage(((Vec3)counts.PointAt(i)).Over(counts)).Times(counts) * reciprocal;
        });
        return vectors;
    }

    /// <summary>The operations of a crystal that also keep this grid and its stencil.</summary>
    public ImmutableArray<SymmetryOperation> Symmetries(Crystal crystal) =>
        [.. SpaceGroup.Of(crystal).Where(operation => operation.Keeps(Counts) && operation.IsIsometryOf(ReferenceCell))];

    /// <summary>A field of this grid, copied into each cell of a supercell.</summary>
    public double[] Tile(ReadOnlySpan<double> field, Int3 repeat)
    {
        var counts = Counts.Times(repeat);
        var tiled = new double[counts.Product];
        for (int i = 0; i < tiled.Length; i += Counts.Z) field.Slice(Counts.IndexOf(counts.PointAt(i)), Counts.Z).CopyTo(tiled.AsSpan(i));
        return tiled;
    }
}
