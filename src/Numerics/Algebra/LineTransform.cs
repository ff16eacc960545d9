using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.Algebra;

/// <summary>
/// yₖ = Σⱼ xⱼ exp(±2πi jk/n) for four lines at once, by Stockham's mixed-radix passes.
/// MathNet's transform takes one line at a time and pads lengths such as 9 or 14, which our grids are made of.
/// </summary>
internal sealed unsafe class LineTransform
{
    private readonly int length;
    private readonly int sign;
    private readonly int[] radices;
    private readonly Complex[] roots;

    public LineTransform(int length, int sign)
    {
        (this.length, this.sign) = (length, sign);
        roots = [.. Enumerable.Range(0, length).Select(j => Complex.FromPolarCoordinates(1, sign * 2 * Math.PI * j / length))];
        var factors = new List<int>();
        int rest = length;
        for (; rest % 4 == 0; rest /= 4) factors.Add(4);
        for (int radix = 2; rest > 1; radix++)
            for (; rest % radix == 0; rest /= radix) factors.Add(radix);
        radices = [.. factors];
    }

    /// <summary>Transforms in place a line whose elements are <paramref name="stride"/> apart. The scratch holds three lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Complex4* line, nint stride, Complex4* scratch)
    {
        Complex4* from = line;
        nint fromStride = stride;
        int done = 1, left = length;
        fixed (Complex* root = roots)
        {
            for (int pass = 0; pass < radices.Length; pass++)
            {
                int radix = radices[pass];
                bool last = pass == radices.Length - 1;
                Complex4* to = last ? line : scratch + (pass & 1) * length;
                nint toStride = last ? stride : 1;
                left /= radix;
                nint apart = left * done * fromStride, next = done * toStride;
                for (int p = 0; p < left; p++)
                {
                    Complex4* x = from + p * done * fromStride, y = to + p * radix * next;
                    int turn = p * done;
                    for (int q = 0; q < done; q++, x += fromStride, y += toStride)
                    {
                        switch (radix)
                        {
                            case 2: Two(x, apart, y, next); break;
                            case 3: Three(x, apart, y, next, sign); break;
                            case 4: Four(x, apart, y, next, sign); break;
                            case 5: Five(x, apart, y, next, sign); break;
                            default: Odd(x, apart, y, next, radix, scratch + 2 * length); break;
                        }

                        if (turn == 0) continue;
                        for (int j = 1; j < radix; j++) y[j * next] = root[j * turn] * y[j * next];
                    }
                }

                from = to;
                fromStride = toStride;
                done *= radix;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Two(Complex4* x, nint apart, Complex4* y, nint next)
    {
        Complex4 a = *x, b = x[apart];
        *y = a + b;
        y[next] = a - b;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Three(Complex4* x, nint apart, Complex4* y, nint next, double sign)
    {
        Complex4 a = *x, b = x[apart], c = x[2 * apart];
        Complex4 sum = b + c, even = a.Plus(Vector256.Create(-0.5), sum), odd = sign * 0.8660254037844386 * (b - c);
        *y = a + sum;
        y[next] = even.PlusI(odd);
        y[2 * next] = even.MinusI(odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Four(Complex4* x, nint apart, Complex4* y, nint next, int sign)
    {
        Complex4 a = *x, b = x[apart], c = x[2 * apart], d = x[3 * apart];
        Complex4 first = a + c, second = b + d, even = a - c, odd = b - d;
        *y = first + second;
        y[2 * next] = first - second;
        y[(2 - sign) * next] = even.PlusI(odd);
        y[(2 + sign) * next] = even.MinusI(odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Five(Complex4* x, nint apart, Complex4* y, nint next, double sign)
    {
        Vector256<double> cos1 = Vector256.Create(0.30901699437494745), cos2 = Vector256.Create(-0.8090169943749475);
        Vector256<double> sin1 = Vector256.Create(sign * 0.9510565162951535), sin2 = Vector256.Create(sign * 0.5877852522924731);
        Complex4 a = *x, sum1 = x[apart] + x[4 * apart], sum2 = x[2 * apart] + x[3 * apart];
        Complex4 gap1 = x[apart] - x[4 * apart], gap2 = x[2 * apart] - x[3 * apart];
        *y = a + sum1 + sum2;
        Complex4 even = a.Plus(cos1, sum1).Plus(cos2, sum2), odd = (sin1 * gap1).Plus(sin2, gap2);
        y[next] = even.PlusI(odd);
        y[4 * next] = even.MinusI(odd);
        even = a.Plus(cos2, sum1).Plus(cos1, sum2);
        odd = (sin2 * gap1).Plus(-sin1, gap2);
        y[2 * next] = even.PlusI(odd);
        y[3 * next] = even.MinusI(odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Odd(Complex4* x, nint apart, Complex4* y, nint next, int radix, Complex4* pairs)
    {
        Complex4 first = *x, total = first;
        int half = radix / 2, unit = length / radix;
        for (int j = 1; j <= half; j++)
        {
            pairs[j] = x[j * apart] + x[(radix - j) * apart];
            pairs[radix - j] = x[j * apart] - x[(radix - j) * apart];
            total += pairs[j];
        }

        *y = total;
        for (int k = 1; k <= half; k++)
        {
            Complex4 even = first, odd = default;
            for (int j = 1, turn = k; j <= half; j++, turn += turn + k < radix ? k : k - radix)
            {
                Complex root = roots[turn * unit];
                even = even.Plus(Vector256.Create(root.Real), pairs[j]);
                odd = odd.Plus(Vector256.Create(root.Imaginary), pairs[radix - j]);
            }

            y[k * next] = even.PlusI(odd);
            y[(radix - k) * next] = even.MinusI(odd);
        }
    }
}
