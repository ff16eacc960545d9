using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.UnitCell;

/// <summary>Products of tall sets of orbitals, which are stored as blocks of four.</summary>
internal static unsafe class OrbitalAlgebra
{
    /// <summary>⟨aᵢ|bⱼ⟩, known to be Hermitian.</summary>
    public static Matrix<Complex> InnerProducts(IReadOnlyList<Complex4[]> a, IReadOnlyList<Complex4[]> b)
    {
        var products = Matrix<Complex>.Build.Dense(4 * a.Count, 4 * a.Count);
        Span<Complex4> block = stackalloc Complex4[4];
        for (int row = 0; row < a.Count; row++)
        {
            for (int column = row; column < a.Count; column++)
            {
                InnerProducts(a[row], b[column], block);
                for (int i = 0; i < 4; i++)
                {
                    for (int j = row == column ? i : 0; j < 4; j++)
                    {
                        var value = row == column && i == j ? block[i][j].Real : block[i][j];
                        products.At(4 * row + i, 4 * column + j, value);
                        products.At(4 * column + j, 4 * row + i, Complex.Conjugate(value));
                    }
                }
            }
        }

        return products;
    }

    /// <summary>targetⱼ = Σᵢ sourceᵢ · rotationᵢⱼ.</summary>
    public static void Rotate(IReadOnlyList<Complex4[]> source, Matrix<Complex> rotation, IReadOnlyList<Complex4[]> target)
    {
        Span<Complex4> block = stackalloc Complex4[4];
        for (int column = 0; column < target.Count; column++)
        {
            Array.Clear(target[column]);
            for (int row = 0; row < source.Count; row++)
            {
                for (int i = 0, r = 4 * row, c = 4 * column; i < 4; i++, r++)
                    block[i] = Complex4.Of(rotation.At(r, c), rotation.At(r, c + 1), rotation.At(r, c + 2), rotation.At(r, c + 3));
                Accumulate(source[row], block, target[column]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InnerProducts(Complex4[] a, Complex4[] b, Span<Complex4> block)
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

        block[0] = new(s0.Re, -s0.Im);
        block[1] = new(s1.Re, -s1.Im);
        block[2] = new(s2.Re, -s2.Im);
        block[3] = new(s3.Re, -s3.Im);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(Complex4[] source, ReadOnlySpan<Complex4> block, Complex4[] target)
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
