using System.Runtime.CompilerServices;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>The functions of one image of one atom, at those points of one patch that they reach.</summary>
/// <param name="Atom">Which atom.</param>
/// <param name="Centre">Where its image is.</param>
/// <param name="First">The number of its first function.</param>
/// <param name="Count">How many it has.</param>
/// <param name="Points">The points, by their numbers in the patch.</param>
/// <param name="Parts">The values, and then the slopes along each axis. Each holds every function at a point, and then at the next.</param>
internal sealed record Footprint(int Atom, Vec3 Centre, int First, int Count, int[] Points, double[][] Parts)
{
    /// <summary>One part of Σ c f at each point. Four points go at a time, which fills the pipelines of a fused multiply-add.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Combine(int part, Complex4[] coefficients, Complex4[] sums)
    {
        int count = Count, rows = Points.Length, row = 0;
        fixed (Complex4* own = coefficients.AsSpan(First, count), target = sums.AsSpan(0, rows))
        fixed (double* table = Parts[part].AsSpan(0, rows * count))
        {
            for (; row + 4 <= rows; row += 4)
            {
                Complex4 a = default, b = default, c = default, d = default;
                double* f = table + row * count;
                for (Complex4* x = own; x < own + count; x++, f++)
                {
                    var coefficient = *x;
                    a = a.Plus(f[0], coefficient);
                    b = b.Plus(f[count], coefficient);
                    c = c.Plus(f[2 * count], coefficient);
                    d = d.Plus(f[3 * count], coefficient);
                }

                (target[row], target[row + 1], target[row + 2], target[row + 3]) = (a, b, c, d);
            }

            for (; row < rows; row++)
            {
                target[row] = default;
                for (int f = 0; f < count; f++) target[row] = target[row].Plus(table[row * count + f], own[f]);
            }
        }
    }

    /// <summary>Its transpose: adds Σ f · value, over the points, to each function's load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Spread(int part, Complex4[] values, Complex4[] loads)
    {
        int count = Count, rows = Points.Length, row = 0;
        fixed (Complex4* own = loads.AsSpan(First, count), source = values.AsSpan(0, rows))
        fixed (double* table = Parts[part].AsSpan(0, rows * count))
        {
            for (; row + 4 <= rows; row += 4)
            {
                Complex4 a = source[row], b = source[row + 1], c = source[row + 2], d = source[row + 3];
                double* f = table + row * count;
                for (Complex4* x = own; x < own + count; x++, f++) *x = x->Plus(f[0], a).Plus(f[count], b).Plus(f[2 * count], c).Plus(f[3 * count], d);
            }

            for (; row < rows; row++)
                for (int f = 0; f < count; f++) own[f] = own[f].Plus(table[row * count + f], source[row]);
        }
    }
}
