using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// Matrix products on sets of orbitals. A set is a tall matrix, with a row for each basis function and a
/// column for each orbital. It is stored as a list of blocks, each of four columns.
/// </summary>
internal static unsafe class OrbitalAlgebra
{
    private const int Lanes = Complex4.Count;

    /// <summary>A <see cref="Complex4"/> is four real parts, and then four imaginary parts.</summary>
    private const int DoublesPerRow = 2 * Lanes;

    /// <summary>Rows are taken this many at a time, so that every block's part stays in the cache.</summary>
    private const int RowsPerTile = 512;

    /// <summary>A thread takes this many rows. A fixed number fixes the order of the sums.</summary>
    private const int RowsPerTask = 64 * RowsPerTile;

    /// <summary>The number of blocks that hold so many orbitals.</summary>
    public static int BlocksFor(int orbitals) => (orbitals + Lanes - 1) / Lanes;

    /// <summary>A set of orbitals that are all zero.</summary>
    public static List<Complex4[]> ZeroBlocks(int blocks, int rows) =>
        [.. Enumerable.Range(0, blocks).Select(_ => new Complex4[rows])];

    /// <summary>The matrix ⟨aᵢ|bⱼ⟩, where it is known to be Hermitian. Only half of it is summed.</summary>
    public static Matrix<Complex> InnerProducts(IReadOnlyList<Complex4[]> a, IReadOnlyList<Complex4[]> b)
    {
        Matrix<Complex> upper = Products(a, b, upperBlocksOnly: true);
        Complex Hermitian(int row, int column, Complex value)
        {
            if (row == column)
                return value.Real;
            return row < column ? value : Complex.Conjugate(upper.At(column, row));
        }

        return upper.MapIndexed(Hermitian, Zeros.Include);
    }

    /// <summary>The matrix ⟨aᵢ|bⱼ⟩, summed over the rows that both sets have.</summary>
    public static Matrix<Complex> Overlaps(IReadOnlyList<Complex4[]> a, IReadOnlyList<Complex4[]> b) =>
        Products(a, b, upperBlocksOnly: false);

    /// <summary>targetⱼ = Σᵢ sourceᵢ · rotationᵢⱼ. The target may be the source.</summary>
    public static void Rotate(
        IReadOnlyList<Complex4[]> source,
        Matrix<Complex> rotation,
        IReadOnlyList<Complex4[]> target
    )
    {
        Complex4[] packed = Pack(rotation, source.Count, target.Count);
        void RotateRows(int start, int end)
        {
            using var scratch = new PooledArray(target.Count * RowsPerTile);
            Complex4[] sums = scratch.Values;
            for (int first = start; first < end; first += RowsPerTile)
            {
                int rows = Math.Min(RowsPerTile, end - first);
                Array.Clear(sums, 0, target.Count * RowsPerTile);
                for (int block = 0; block < target.Count; block++)
                    AddToTile(source, packed, block, first, sums.AsSpan(block * RowsPerTile, rows));

                // These rows of the source are no longer needed, so they may be overwritten.
                for (int block = 0; block < target.Count; block++)
                    Array.Copy(sums, block * RowsPerTile, target[block], first, rows);
            }
        }

        Threads.ForRanges(target[0].Length, RowsPerTask, RotateRows);
    }

    /// <summary>targetⱼ += Σᵢ sourceᵢ · weightsᵢⱼ, over the rows that both sets have.</summary>
    public static void Add(
        IReadOnlyList<Complex4[]> source,
        Matrix<Complex> weights,
        IReadOnlyList<Complex4[]> target
    )
    {
        Complex4[] packed = Pack(weights, source.Count, target.Count);
        void AddRows(int start, int end)
        {
            for (int first = start; first < end; first += RowsPerTile)
            {
                int rows = Math.Min(RowsPerTile, end - first);
                for (int block = 0; block < target.Count; block++)
                    AddToTile(source, packed, block, first, target[block].AsSpan(first, rows));
            }
        }

        Threads.ForRanges(Math.Min(source[0].Length, target[0].Length), RowsPerTask, AddRows);
    }

    /// <summary>Four columns of a matrix as a block, with zeros for the columns that it lacks.</summary>
    public static Complex4[] Block(Matrix<Complex> matrix, int block)
    {
        Complex At(int row, int lane)
        {
            int column = Lanes * block + lane;
            return column < matrix.ColumnCount ? matrix.At(row, column) : 0;
        }

        var rows = new Complex4[matrix.RowCount];
        for (int row = 0; row < rows.Length; row++)
            rows[row] = Complex4.Of(At(row, 0), At(row, 1), At(row, 2), At(row, 3));
        return rows;
    }

    /// <summary>Blocks side by side as a matrix: the inverse of <see cref="Block"/>.</summary>
    public static Matrix<Complex> ToMatrix(IReadOnlyList<Complex4[]> blocks)
    {
        Complex At(int row, int column) => blocks[column / Lanes][row][column % Lanes];
        return Matrix<Complex>.Build.Dense(blocks[0].Length, Lanes * blocks.Count, At);
    }

    /// <summary>
    /// The blocks of a small matrix, end to end. The 4 × 4 weights that take one source block to one target
    /// block are then four consecutive entries.
    /// </summary>
    private static Complex4[] Pack(Matrix<Complex> matrix, int sourceBlocks, int targetBlocks)
    {
        int rows = Lanes * sourceBlocks;
        var packed = new Complex4[rows * targetBlocks];
        for (int block = 0; block < targetBlocks; block++)
            Block(matrix, block).CopyTo(packed.AsSpan(rows * block, rows));
        return packed;
    }

    /// <summary>Adds every source block, with its packed weights, to some rows of one target block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddToTile(
        IReadOnlyList<Complex4[]> source,
        Complex4[] packed,
        int targetBlock,
        int firstRow,
        Span<Complex4> tile
    )
    {
        for (int block = 0; block < source.Count; block++)
        {
            Span<Complex4> weights = packed.AsSpan(Lanes * (targetBlock * source.Count + block), Lanes);
            AddCombinations(source[block].AsSpan(firstRow, tile.Length), weights, tile);
        }
    }

    private static Matrix<Complex> Products(
        IReadOnlyList<Complex4[]> a,
        IReadOnlyList<Complex4[]> b,
        bool upperBlocksOnly
    )
    {
        int allRows = Math.Min(a[0].Length, b[0].Length);
        Matrix<Complex> PartialSum(int task)
        {
            List<Complex4[]> sums = ZeroBlocks(b.Count, Lanes * a.Count);
            int end = Math.Min(allRows, (task + 1) * RowsPerTask);
            for (int first = task * RowsPerTask; first < end; first += RowsPerTile)
            {
                int rows = Math.Min(RowsPerTile, allRows - first);
                for (int left = 0; left < a.Count; left++)
                {
                    for (int right = upperBlocksOnly ? left : 0; right < b.Count; right++)
                    {
                        Span<Complex4> products = sums[right].AsSpan(Lanes * left, Lanes);
                        AddProducts(a[left].AsSpan(first, rows), b[right].AsSpan(first, rows), products);
                    }
                }
            }

            return ToMatrix(sums);
        }

        int tasks = (allRows + RowsPerTask - 1) / RowsPerTask;
        return Threads.Map(tasks, PartialSum).Aggregate((sum, partial) => sum + partial);
    }

    /// <summary>Adds ⟨aᵢ|bⱼ⟩, for the orbitals of two blocks, to lane j of entry i of the products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddProducts(
        ReadOnlySpan<Complex4> a,
        ReadOnlySpan<Complex4> b,
        Span<Complex4> products
    )
    {
        // These sum aᵢ · conj(b), which is the conjugate of what is wanted.
        Complex4 sum0 = default;
        Complex4 sum1 = default;
        Complex4 sum2 = default;
        Complex4 sum3 = default;
        fixed (Complex4* start = a)
        {
            double* row = (double*)start;
            for (int i = 0; i < b.Length; i++, row += DoublesPerRow)
            {
                var conjugate = new Complex4(b[i].Re, -b[i].Im);
                sum0 = sum0.Plus(row[0], row[Lanes], conjugate);
                sum1 = sum1.Plus(row[1], row[Lanes + 1], conjugate);
                sum2 = sum2.Plus(row[2], row[Lanes + 2], conjugate);
                sum3 = sum3.Plus(row[3], row[Lanes + 3], conjugate);
            }
        }

        products[0] += new Complex4(sum0.Re, -sum0.Im);
        products[1] += new Complex4(sum1.Re, -sum1.Im);
        products[2] += new Complex4(sum2.Re, -sum2.Im);
        products[3] += new Complex4(sum3.Re, -sum3.Im);
    }

    /// <summary>targetⱼ += Σᵢ sourceᵢ · weightsᵢⱼ, for the orbitals of two blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddCombinations(
        ReadOnlySpan<Complex4> source,
        ReadOnlySpan<Complex4> weights,
        Span<Complex4> target
    )
    {
        Complex4 weights0 = weights[0];
        Complex4 weights1 = weights[1];
        Complex4 weights2 = weights[2];
        Complex4 weights3 = weights[3];
        fixed (Complex4* start = source)
        {
            double* row = (double*)start;
            for (int i = 0; i < target.Length; i++, row += DoublesPerRow)
            {
                target[i] = target[i]
                    .Plus(row[0], row[Lanes], weights0)
                    .Plus(row[1], row[Lanes + 1], weights1)
                    .Plus(row[2], row[Lanes + 2], weights2)
                    .Plus(row[3], row[Lanes + 3], weights3);
            }
        }
    }
}
