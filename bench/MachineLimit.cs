using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Numerics.Quadrature;

namespace Dft.Bench;

/// <summary>The least time that one core needs for a float's share of an aligned load from its nearest cache, and of a multiply-add.</summary>
internal static unsafe class MachineLimit
{
    private const int Vectors = 240, Rounds = 20_000;

    public static (double Load, double MultiplyAdd) Seconds(int bits) =>
        bits == 512 ? Measure<Floats512, Vector512<float>>() : bits == 256 ? Measure<Floats256, Vector256<float>>() : Measure<Floats128, Vector128<float>>();

    private static (double, double) Measure<TFloats, TVector>()
        where TFloats : IFloats<TVector>
        where TVector : struct
    {
        var memory = new AlignedFloats(Vectors * TFloats.Count);
        static double Best(Action loop) => Enumerable.Range(0, 200).Min(_ =>
        {
            long started = Stopwatch.GetTimestamp();
            loop();
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }) / Rounds / Vectors / TFloats.Count;
        return (Best(() => Loads<TFloats, TVector>(memory.Start)), Best(() => MultiplyAdds<TFloats, TVector>(memory.Start)));
    }

    /// <summary>Twelve separate sums, so that none waits for its own last step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Loads<TFloats, TVector>(float* memory)
        where TFloats : IFloats<TVector>
        where TVector : struct
    {
        TVector a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default, i = default, j = default, k = default, l = default;
        for (int round = 0; round < Rounds; round++)
        {
            for (float* p = memory; p < memory + Vectors * TFloats.Count; p += 12 * TFloats.Count)
            {
                a = TFloats.Add(a, TFloats.Load(p));
                b = TFloats.Add(b, TFloats.Load(p + TFloats.Count));
                c = TFloats.Add(c, TFloats.Load(p + 2 * TFloats.Count));
                d = TFloats.Add(d, TFloats.Load(p + 3 * TFloats.Count));
                e = TFloats.Add(e, TFloats.Load(p + 4 * TFloats.Count));
                f = TFloats.Add(f, TFloats.Load(p + 5 * TFloats.Count));
                g = TFloats.Add(g, TFloats.Load(p + 6 * TFloats.Count));
                h = TFloats.Add(h, TFloats.Load(p + 7 * TFloats.Count));
                i = TFloats.Add(i, TFloats.Load(p + 8 * TFloats.Count));
                j = TFloats.Add(j, TFloats.Load(p + 9 * TFloats.Count));
                k = TFloats.Add(k, TFloats.Load(p + 10 * TFloats.Count));
                l = TFloats.Add(l, TFloats.Load(p + 11 * TFloats.Count));
            }
        }

        memory[0] = TFloats.Sum(a) + TFloats.Sum(b) + TFloats.Sum(c) + TFloats.Sum(d) + TFloats.Sum(e) + TFloats.Sum(f)
            + TFloats.Sum(g) + TFloats.Sum(h) + TFloats.Sum(i) + TFloats.Sum(j) + TFloats.Sum(k) + TFloats.Sum(l);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyAdds<TFloats, TVector>(float* memory)
        where TFloats : IFloats<TVector>
        where TVector : struct
    {
        TVector x = TFloats.Load(memory), a = TFloats.Broadcast(1), b = TFloats.Broadcast(2), c = TFloats.Broadcast(3), d = TFloats.Broadcast(4), e = TFloats.Broadcast(5), f = TFloats.Broadcast(6);
        TVector g = TFloats.Broadcast(7), h = TFloats.Broadcast(8), i = TFloats.Broadcast(9), j = TFloats.Broadcast(10), k = TFloats.Broadcast(11), l = TFloats.Broadcast(12);
        for (int step = 0; step < Rounds * Vectors / 12; step++)
        {
            a = TFloats.MultiplyAdd(x, x, a);
            b = TFloats.MultiplyAdd(x, x, b);
            c = TFloats.MultiplyAdd(x, x, c);
            d = TFloats.MultiplyAdd(x, x, d);
            e = TFloats.MultiplyAdd(x, x, e);
            f = TFloats.MultiplyAdd(x, x, f);
            g = TFloats.MultiplyAdd(x, x, g);
            h = TFloats.MultiplyAdd(x, x, h);
            i = TFloats.MultiplyAdd(x, x, i);
            j = TFloats.MultiplyAdd(x, x, j);
            k = TFloats.MultiplyAdd(x, x, k);
            l = TFloats.MultiplyAdd(x, x, l);
        }

        memory[TFloats.Count] = TFloats.Sum(a) + TFloats.Sum(b) + TFloats.Sum(c) + TFloats.Sum(d) + TFloats.Sum(e) + TFloats.Sum(f)
            + TFloats.Sum(g) + TFloats.Sum(h) + TFloats.Sum(i) + TFloats.Sum(j) + TFloats.Sum(k) + TFloats.Sum(l);
    }
}
