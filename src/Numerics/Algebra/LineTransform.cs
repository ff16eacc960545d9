using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.Algebra;

/// <summary>
/// The one-dimensional transform yₖ = Σⱼ xⱼ exp(±2πi jk/n), for four lines at once, by Stockham's mixed-radix
/// algorithm (see Temperton, J. Comput. Phys. 52, 1, 1983). The length n is split into factors, called
/// radices. Each radix takes one pass over the line, made of butterflies: transforms of that short length.
/// </summary>
/// <remarks>
/// MathNet's transform takes one line at a time, and pads lengths such as 9 or 14, which our grids have.
/// </remarks>
internal sealed unsafe class LineTransform
{
    /// <summary>
    /// The scratch space, in lines. The passes write to the first two in turn, and
    /// <see cref="OddRadix"/> uses the third.
    /// </summary>
    public const int ScratchLines = 3;

    private const double Sin60Degrees = 0.8660254037844386;
    private const double Cos72Degrees = 0.30901699437494745;
    private const double Sin72Degrees = 0.9510565162951535;
    private const double Cos144Degrees = -0.8090169943749475;
    private const double Sin144Degrees = 0.5877852522924731;

    private readonly int length;
    private readonly int sign;
    private readonly int[] radices;

    /// <summary>The roots of unity exp(±2πi j/n), for j from 0 to n − 1.</summary>
    private readonly Complex[] roots;

    /// <param name="length">n.</param>
    /// <param name="sign">The sign of the exponent: 1 or −1.</param>
    public LineTransform(int length, int sign)
    {
        this.length = length;
        this.sign = sign;
        roots = new Complex[length];
        for (int j = 0; j < length; j++)
            roots[j] = Complex.FromPolarCoordinates(1, sign * 2 * Math.PI * j / length);
        radices = Factorise(length);
    }

    public int Length => length;

    /// <summary>Transforms a line in place.</summary>
    /// <param name="line">The first element.</param>
    /// <param name="stride">The distance from each element to the next.</param>
    /// <param name="scratch">Room for <see cref="ScratchLines"/> lines.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Complex4* line, nint stride, Complex4* scratch)
    {
        Complex4* source = line;
        nint sourceStride = stride;

        // The products of the radices before the present pass, and after it.
        int before = 1;
        int after = length;
        fixed (Complex* root = roots)
        {
            for (int pass = 0; pass < radices.Length; pass++)
            {
                int radix = radices[pass];
                after /= radix;
                bool isLastPass = pass == radices.Length - 1;
                Complex4* target = isLastPass ? line : scratch + (pass & 1) * length;
                nint targetStride = isLastPass ? stride : 1;

                // A butterfly reads x[0], x[xStep], … and writes y[0], y[yStep], …
                nint xStep = after * before * sourceStride;
                nint yStep = before * targetStride;
                for (int group = 0; group < after; group++)
                {
                    Complex4* x = source + group * before * sourceStride;
                    Complex4* y = target + group * radix * yStep;
                    int twiddle = group * before;
                    for (int member = 0; member < before; member++)
                    {
                        Butterfly(radix, x, xStep, y, yStep, scratch);

                        // Output j gains the phase root[j · twiddle], which is 1 in the first group.
                        if (twiddle != 0)
                        {
                            for (int j = 1; j < radix; j++)
                                y[j * yStep] = root[j * twiddle] * y[j * yStep];
                        }

                        x += sourceStride;
                        y += targetStride;
                    }
                }

                source = target;
                sourceStride = targetStride;
                before *= radix;
            }
        }
    }

    /// <summary>As many factors of four as there are, and then the prime factors of what is left.</summary>
    private static int[] Factorise(int length)
    {
        var factors = new List<int>();
        int rest = length;
        while (rest % 4 == 0)
        {
            factors.Add(4);
            rest /= 4;
        }

        for (int radix = 2; rest > 1; radix++)
        {
            while (rest % radix == 0)
            {
                factors.Add(radix);
                rest /= radix;
            }
        }

        return [.. factors];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Butterfly(int radix, Complex4* x, nint xStep, Complex4* y, nint yStep, Complex4* scratch)
    {
        switch (radix)
        {
            case 2:
                Radix2(x, xStep, y, yStep);
                break;
            case 3:
                Radix3(x, xStep, y, yStep, sign);
                break;
            case 4:
                Radix4(x, xStep, y, yStep, sign);
                break;
            case 5:
                Radix5(x, xStep, y, yStep, sign);
                break;
            default:
                OddRadix(x, xStep, y, yStep, radix, scratch + 2 * length);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Radix2(Complex4* x, nint xStep, Complex4* y, nint yStep)
    {
        Complex4 x0 = *x;
        Complex4 x1 = x[xStep];
        *y = x0 + x1;
        y[yStep] = x0 - x1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Radix3(Complex4* x, nint xStep, Complex4* y, nint yStep, double sign)
    {
        Complex4 x0 = *x;
        Complex4 x1 = x[xStep];
        Complex4 x2 = x[2 * xStep];
        Complex4 sum = x1 + x2;
        Complex4 cosinePart = x0.Plus(Vector256.Create(-0.5), sum);
        Complex4 sinePart = sign * Sin60Degrees * (x1 - x2);
        *y = x0 + sum;
        y[yStep] = cosinePart.PlusI(sinePart);
        y[2 * yStep] = cosinePart.MinusI(sinePart);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Radix4(Complex4* x, nint xStep, Complex4* y, nint yStep, int sign)
    {
        Complex4 x0 = *x;
        Complex4 x1 = x[xStep];
        Complex4 x2 = x[2 * xStep];
        Complex4 x3 = x[3 * xStep];
        Complex4 evenSum = x0 + x2;
        Complex4 oddSum = x1 + x3;
        Complex4 cosinePart = x0 - x2;
        Complex4 sinePart = x1 - x3;
        *y = evenSum + oddSum;
        y[2 * yStep] = evenSum - oddSum;

        // Changing the sign of the exponent exchanges outputs 1 and 3.
        y[(2 - sign) * yStep] = cosinePart.PlusI(sinePart);
        y[(2 + sign) * yStep] = cosinePart.MinusI(sinePart);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Radix5(Complex4* x, nint xStep, Complex4* y, nint yStep, double sign)
    {
        var cos1 = Vector256.Create(Cos72Degrees);
        var cos2 = Vector256.Create(Cos144Degrees);
        var sin1 = Vector256.Create(sign * Sin72Degrees);
        var sin2 = Vector256.Create(sign * Sin144Degrees);
        Complex4 x0 = *x;
        Complex4 sum1 = x[xStep] + x[4 * xStep];
        Complex4 sum2 = x[2 * xStep] + x[3 * xStep];
        Complex4 difference1 = x[xStep] - x[4 * xStep];
        Complex4 difference2 = x[2 * xStep] - x[3 * xStep];
        *y = x0 + sum1 + sum2;

        Complex4 cosinePart = x0.Plus(cos1, sum1).Plus(cos2, sum2);
        Complex4 sinePart = (sin1 * difference1).Plus(sin2, difference2);
        y[yStep] = cosinePart.PlusI(sinePart);
        y[4 * yStep] = cosinePart.MinusI(sinePart);

        cosinePart = x0.Plus(cos2, sum1).Plus(cos1, sum2);
        sinePart = (sin2 * difference1).Plus(-sin1, difference2);
        y[2 * yStep] = cosinePart.PlusI(sinePart);
        y[3 * yStep] = cosinePart.MinusI(sinePart);
    }

    /// <summary>
    /// The butterfly of any odd radix r, as a direct sum. Inputs j and r − j meet the same cosine and
    /// opposite sines, so <paramref name="pairs"/> takes their sum at j, and their difference at r − j.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OddRadix(Complex4* x, nint xStep, Complex4* y, nint yStep, int radix, Complex4* pairs)
    {
        Complex4 x0 = *x;
        Complex4 total = x0;
        int half = radix / 2;
        int rootStep = length / radix;
        for (int j = 1; j <= half; j++)
        {
            pairs[j] = x[j * xStep] + x[(radix - j) * xStep];
            pairs[radix - j] = x[j * xStep] - x[(radix - j) * xStep];
            total += pairs[j];
        }

        *y = total;
        for (int k = 1; k <= half; k++)
        {
            Complex4 cosinePart = x0;
            Complex4 sinePart = default;

            // This is jk modulo the radix.
            int power = k;
            for (int j = 1; j <= half; j++)
            {
                Complex root = roots[power * rootStep];
                cosinePart = cosinePart.Plus(Vector256.Create(root.Real), pairs[j]);
                sinePart = sinePart.Plus(Vector256.Create(root.Imaginary), pairs[radix - j]);
                power += power + k < radix ? k : k - radix;
            }

            y[k * yStep] = cosinePart.PlusI(sinePart);
            y[(radix - k) * yStep] = cosinePart.MinusI(sinePart);
        }
    }
}
