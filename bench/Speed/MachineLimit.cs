using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Bench.Support;
using Dft.Numerics.Quadrature;

namespace Dft.Bench.Speed;

/// <summary>The least time that one core needs for a vector instruction, per float in the vector.</summary>
/// <param name="LoadSeconds">For an aligned load from its nearest cache.</param>
/// <param name="MultiplyAddSeconds">For a multiply-add.</param>
internal sealed unsafe record MachineLimit(double LoadSeconds, double MultiplyAddSeconds)
{
    /// <summary>Each timed loop makes this many rounds of this many instructions.</summary>
    private const int Rounds = 20_000;
    private const int VectorsPerRound = 240;

    /// <summary>Each loop keeps this many separate sums, so that none waits for its own last step.</summary>
    private const int Sums = 12;

    /// <summary>The best of this many timings counts.</summary>
    private const int Trials = 200;

    public static MachineLimit Measure(int vectorBits) =>
        vectorBits switch
        {
            512 => Measure<Floats512, Vector512<float>>(),
            256 => Measure<Floats256, Vector256<float>>(),
            _ => Measure<Floats128, Vector128<float>>(),
        };

    private static MachineLimit Measure<TFloats, TVector>()
        where TFloats : IFloats<TVector>
        where TVector : struct
    {
        static double SecondsPerFloat(Action loop)
        {
            double best = Enumerable.Range(0, Trials).Min(_ => Timing.Seconds(loop));
            return best / Rounds / VectorsPerRound / TFloats.Count;
        }

        var memory = new AlignedFloats(VectorsPerRound * TFloats.Count);
        return new MachineLimit(
            LoadSeconds: SecondsPerFloat(() => Loads<TFloats, TVector>(memory.Start)),
            MultiplyAddSeconds: SecondsPerFloat(() => MultiplyAdds<TFloats, TVector>(memory.Start))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Loads<TFloats, TVector>(float* memory)
        where TFloats : IFloats<TVector>
        where TVector : struct
    {
        TVector sum0 = default;
        TVector sum1 = default;
        TVector sum2 = default;
        TVector sum3 = default;
        TVector sum4 = default;
        TVector sum5 = default;
        TVector sum6 = default;
        TVector sum7 = default;
        TVector sum8 = default;
        TVector sum9 = default;
        TVector sum10 = default;
        TVector sum11 = default;
        for (int round = 0; round < Rounds; round++)
        {
            for (
                float* at = memory;
                at < memory + VectorsPerRound * TFloats.Count;
                at += Sums * TFloats.Count
            )
            {
                sum0 = TFloats.Add(sum0, TFloats.Load(at));
                sum1 = TFloats.Add(sum1, TFloats.Load(at + TFloats.Count));
                sum2 = TFloats.Add(sum2, TFloats.Load(at + 2 * TFloats.Count));
                sum3 = TFloats.Add(sum3, TFloats.Load(at + 3 * TFloats.Count));
                sum4 = TFloats.Add(sum4, TFloats.Load(at + 4 * TFloats.Count));
                sum5 = TFloats.Add(sum5, TFloats.Load(at + 5 * TFloats.Count));
                sum6 = TFloats.Add(sum6, TFloats.Load(at + 6 * TFloats.Count));
                sum7 = TFloats.Add(sum7, TFloats.Load(at + 7 * TFloats.Count));
                sum8 = TFloats.Add(sum8, TFloats.Load(at + 8 * TFloats.Count));
                sum9 = TFloats.Add(sum9, TFloats.Load(at + 9 * TFloats.Count));
                sum10 = TFloats.Add(sum10, TFloats.Load(at + 10 * TFloats.Count));
                sum11 = TFloats.Add(sum11, TFloats.Load(at + 11 * TFloats.Count));
            }
        }

        // The sums are stored, so that the compiler cannot drop the loop.
        memory[0] =
            TFloats.Sum(sum0)
            + TFloats.Sum(sum1)
            + TFloats.Sum(sum2)
            + TFloats.Sum(sum3)
            + TFloats.Sum(sum4)
            + TFloats.Sum(sum5)
            + TFloats.Sum(sum6)
            + TFloats.Sum(sum7)
            + TFloats.Sum(sum8)
            + TFloats.Sum(sum9)
            + TFloats.Sum(sum10)
            + TFloats.Sum(sum11);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyAdds<TFloats, TVector>(float* memory)
        where TFloats : IFloats<TVector>
        where TVector : struct
    {
        TVector factor = TFloats.Load(memory);
        TVector sum0 = TFloats.Broadcast(1);
        TVector sum1 = TFloats.Broadcast(2);
        TVector sum2 = TFloats.Broadcast(3);
        TVector sum3 = TFloats.Broadcast(4);
        TVector sum4 = TFloats.Broadcast(5);
        TVector sum5 = TFloats.Broadcast(6);
        TVector sum6 = TFloats.Broadcast(7);
        TVector sum7 = TFloats.Broadcast(8);
        TVector sum8 = TFloats.Broadcast(9);
        TVector sum9 = TFloats.Broadcast(10);
        TVector sum10 = TFloats.Broadcast(11);
        TVector sum11 = TFloats.Broadcast(12);
        for (int step = 0; step < Rounds * VectorsPerRound / Sums; step++)
        {
            sum0 = TFloats.MultiplyAdd(factor, factor, sum0);
            sum1 = TFloats.MultiplyAdd(factor, factor, sum1);
            sum2 = TFloats.MultiplyAdd(factor, factor, sum2);
            sum3 = TFloats.MultiplyAdd(factor, factor, sum3);
            sum4 = TFloats.MultiplyAdd(factor, factor, sum4);
            sum5 = TFloats.MultiplyAdd(factor, factor, sum5);
            sum6 = TFloats.MultiplyAdd(factor, factor, sum6);
            sum7 = TFloats.MultiplyAdd(factor, factor, sum7);
            sum8 = TFloats.MultiplyAdd(factor, factor, sum8);
            sum9 = TFloats.MultiplyAdd(factor, factor, sum9);
            sum10 = TFloats.MultiplyAdd(factor, factor, sum10);
            sum11 = TFloats.MultiplyAdd(factor, factor, sum11);
        }

        memory[TFloats.Count] =
            TFloats.Sum(sum0)
            + TFloats.Sum(sum1)
            + TFloats.Sum(sum2)
            + TFloats.Sum(sum3)
            + TFloats.Sum(sum4)
            + TFloats.Sum(sum5)
            + TFloats.Sum(sum6)
            + TFloats.Sum(sum7)
            + TFloats.Sum(sum8)
            + TFloats.Sum(sum9)
            + TFloats.Sum(sum10)
            + TFloats.Sum(sum11);
    }
}
