using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.UnitCell;

/// <summary>Products of tall sets of orbitals, which are stored as blocks of four.</summary>
internal static unsafe class OrbitalAlgebra
{
    /// <summary>Rows are taken this many at a time, so that every block's share stays in the cache.</summary>
    private const int Stretch = 512;

    /// <summary>A thread takes this many. The number is fixed, and so is the order of the sums.</summary>
    private const int Share = 64 * Stretch;

    /// <summary>⟨aᵢ|bⱼ⟩, known to be Hermitian.</summary>
    public static Matrix<Complex> InnerProducts(IReadOnlyList<Complex4[]> a, IReadOnlyList<Complex4[]> b)
    {
        var upper = Products(a, b, upperBlocksOnly: true);
        return upper.MapIndexed((i, j, value) => i < j ? value : i == j ? value.Real : Complex.Conjugate(upper.At(j, i)), Zeros.Include);
    }

    /// <summary>⟨aᵢ|bⱼ⟩, over the rows that both have.</summary>
    public static Matrix<Complex> Overlaps(IReadOnlyList<Complex4[]> a, IReadOnlyList<Complex4[]> b) => Products(a, b, upperBlocksOnly: false);

    /// <summary>targetⱼ = Σᵢ sourceᵢ · rotationᵢⱼ. The target may be the source.</summary>
    public static void Rotate(IReadOnlyList<Complex4[]> source, Matrix<Complex> rotation, IReadOnlyList<Complex4[]> target)
    {
        var packed = Pack(rotation, source.Count, target.Count);
        Threads.ForRanges(target[0].Length, Share, (start, end) =>
        {
            using var scratch = new PooledArray(target.Count * Stretch);
            var sums = scratch.Values;
            for (int first = start; first < end; first += Stretch)
            {
                int length = Math.Min(Stretch, end - first);
                Array.Clear(sums, 0, target.Count * Stretch);
                for (int column = 0; column < target.Count; column++)
                {
                    for (int row = 0; row < source.Count; row++)
                        Accumulate(source[row].AsSpan(first, length), packed.AsSpan(4 * (column * source.Count + row), 4), sums.AsSpan(column * Stretch, length));
                }

                for (int column = 0; column < target.Count; column++) Array.Copy(sums, column * Stretch, target[column], first, length);
            }
        });
    }

    /// <summary>targetⱼ += Σᵢ sourceᵢ · weightsᵢⱼ, over the rows that both have.</summary>
    public static void Add(IReadOnlyList<Complex4[]> source, Matrix<Complex> weights, IReadOnlyList<Complex4[]> target)
    {
        var packed = Pack(weights, source.Count, target.Count);
        Threads.ForRanges(Math.Min(source[0].Length, target[0].Length), Share, (start, end) =>
        {
            for (int first = start; first < end; first += Stretch)
            {
                for (int column = 0, length = Math.Min(Stretch, end - first); column < target.Count; column++)
                {
                    for (int row = 0; row < source.Count; row++)
                        Accumulate(source[row].AsSpan(first, length), packed.AsSpan(4 * (column * source.Count + row), 4), target[column].AsSpan(first, length));
                }
            }
        });
    }

    /// <summary>Four columns of a matrix as a block, with zeros for those that it lacks.</summary>
    public static Complex4[] Block(Matrix<Complex> matrix, int block)
    {
        Complex At(int row, int lane) => 4 * block + lane < matrix.ColumnCount ? matrix.At(row, 4 * block + lane) : 0;
        var rows = new Complex4[matrix.RowCount];
        for (int row = 0; row < rows.Length; row++) rows[row] = Complex4.Of(At(row, 0), At(row, 1), At(row, 2), At(row, 3));
        return rows;
    }

    /// <summary>The inverse of <see cref="Block"/>.</summary>
    public static Matrix<Complex> ToMatrix(IReadOnlyList<Complex4[]> blocks) =>
        Matrix<Complex>.Build.Dense(blocks[0].Length, 4 * blocks.Count, (row, column) => blocks[column / 4][row][column % 4]);

    private static Complex4[] Pack(Matrix<Complex> matrix, int sources, int targets)
    {
        var packed = new Complex4[4 * sources * targets];
        for (int column = 0; column < targets; column++) Block(matrix, column).CopyTo(packed.AsSpan(4 * column * sources, 4 * sources));
        return packed;
    }

    private static Matrix<Complex> Products(IReadOnlyList<Complex4[]> a, IReadOnlyList<Complex4[]> b, bool upperBlocksOnly)
    {
        int rows = Math.Min(a[0].Length, b[0].Length);
        return Threads.Map((rows + Share - 1) / Share, share =>
        {
            Complex4[][] sums = [.. b.Select(_ => new Complex4[4 * a.Count])];
            for (int first = share * Share; first < Math.Min(rows, (share + 1) * Share); first += Stretch)
            {
                for (int row = 0, length = Math.Min(Stretch, rows - first); row < a.Count; row++)
                {
                    for (int column = upperBlocksOnly ? row : 0; column < b.Count; column++)
                        InnerProducts(a[row].AsSpan(first, length), b[column].AsSpan(first, length), sums[column].AsSpan(4 * row, 4));
                }
            }

            return ToMatrix(sums);
        }).Aggregate((sum, share) => sum + share);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InnerProducts(ReadOnlySpan<Complex4> a, ReadOnlySpan<Complex4> b, Span<Complex4> block)
    {
        Complex4 s0 = default, s1 = default, s2 = default, s3 = default;
        fixed (Complex4* first = a)
        {
            double* x = (double*)first;
            for (int i = 0; i < b.Length; i++, x += 8)
            {
                // Sums a · conj(b), whose conjugate is wanted.
                var y = new Complex4(b[i].Re, -b[i].Im);
                s0 = s0.Plus(x[0], x[4], y);
                s1 = s1.Plus(x[1], x[5], y);
                s2 = s2.Plus(x[2], x[6], y);
                s3 = s3.Plus(x[3], x[7], y);
            }
        }

        block[0] += new Complex4(s0.Re, -s0.Im);
        block[1] += new Complex4(s1.Re, -s1.Im);
        block[2] += new Complex4(s2.Re, -s2.Im);
        block[3] += new Complex4(s3.Re, -s3.Im);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(ReadOnlySpan<Complex4> source, ReadOnlySpan<Complex4> block, Span<Complex4> target)
    {
        Complex4 u0 = block[0], u1 = block[1], u2 = block[2], u3 = block[3];
        fixed (Complex4* first = source)
        {
            double* x = (double*)first;
            for (int i = 0; i < target.Length; i++, x += 8)
                target[i] = target[i].Plus(x[0], x[4], u0).Plus(x[1], x[5], u1).Plus(x[2], x[6], u2).Plus(x[3], x[7], u3);
        }
    }
}
