using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// w ← scale · (V u + carry · w + Σ cₘ (u(x + m e) + u(x − m e))) on one tile, as straight-line code that is written at run time for the
/// stencil and the layout at hand. A loop over arms is bound by its loads. Here, vectors that follow each other along a line e
/// share theirs: going from m to m + 1, the whole run needs only one new vector at each end.
/// </summary>
internal sealed unsafe class TileRoutine<TFloats, TVector>
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>The potential stored for points of a tile that lie outside the box.</summary>
    public const float Wall = float.MaxValue;

    private static readonly MethodInfo? Slide = Avx512F.IsSupported ? typeof(Avx512F).GetMethod(nameof(Avx512F.AlignRight32), [typeof(Vector512<int>), typeof(Vector512<int>), typeof(byte)]) : null;
    private static readonly MethodInfo Reinterpret = typeof(Vector512).GetMethod(nameof(Vector512.As))!;

    private readonly BoxLayout layout;
    private readonly VectorCode<TVector> writer = new("Tile");

    public TileRoutine(Stencil stencil, BoxLayout layout)
    {
        this.layout = layout;
        var carry = Number(1);
        var sums = layout.Shape.ToDictionary(vector => vector, vector => Call(nameof(Start), vector, carry));
        foreach (var (index, line) in stencil.Lines.Where(line => line.Weight != 0).Index())
        {
            LocalBuilder[] weights = [.. stencil.Coefficients.Select((_, m) => Number(2 + index * stencil.Coefficients.Length + m))];
            foreach (var first in layout.Shape.Where(vector => !sums.ContainsKey(vector - line.Direction)))
                AddRun([.. Enumerable.Range(0, sums.Count).Select(i => first + i * line.Direction).TakeWhile(sums.ContainsKey)], line.Direction, weights, sums);
        }

        var scale = Number(0);
        Apply = writer.Returning(layout.Shape.Aggregate(writer.Zero(), (dot, vector) => Call(nameof(Finish), vector, scale, sums[vector], dot)));
    }

    /// <summary>Tiles whose sums fit in this processor's registers, beside a run's neighbours.</summary>
    public static (int Planes, int Rows)[] Shapes => Avx512F.IsSupported || !X86Base.IsSupported ? [(4, 4), (3, 4), (3, 3)] : [(2, 3)];

    /// <summary>The numbers are the scale, the carry, and the values of the stencil's arms.</summary>
    public VectorCode<TVector>.Routine Apply { get; }

    private ILGenerator Code => writer.Code;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Start(float* u, float* potential, float* w, TVector carry) =>
        TFloats.MultiplyAdd(TFloats.Load(potential), TFloats.Load(u), TFloats.Multiply(carry, TFloats.Load(w)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Finish(float* u, float* potential, float* w, TVector scale, TVector sum, TVector dot)
    {
        var result = TFloats.WhereLess(TFloats.Load(potential), TFloats.Broadcast(Wall), TFloats.Multiply(scale, sum));
        TFloats.Store(w, result);
        return TFloats.Add(dot, TFloats.Multiply(result, TFloats.Load(u)));
    }

    private void AddRun(Int3[] run, Int3 direction, LocalBuilder[] weights, Dictionary<Int3, LocalBuilder> sums)
    {
        var loaded = new Dictionary<Int3, LocalBuilder>();
        LocalBuilder At(Int3 offset) => loaded.TryGetValue(offset, out var known) ? known : loaded[offset] = writer.Load(Operand.U, layout.Distance(offset));
        bool slides = Slide is not null && TFloats.Count == BoxLayout.Line && direction == new Int3(0, 0, 1) && weights.Length < BoxLayout.Line;
        for (int m = 1; m <= weights.Length; m++)
        {
            foreach (var vector in run)
            {
                // A load across two cache lines costs double, so along the row the neighbours are slid out of aligned vectors.
                var (ahead, behind) = slides
                    ? (Slid(At(vector + BoxLayout.Line * direction), At(vector), m), Slid(At(vector), At(vector - BoxLayout.Line * direction), BoxLayout.Line - m))
                    : (At(vector + m * direction), At(vector - m * direction));
                writer.Accumulate(sums[vector], weights[m - 1], ahead, behind);
            }
        }
    }

    /// <summary>Calls one of this class's methods on a vector of the tile.</summary>
    private LocalBuilder Call(string name, Int3 vector, params LocalBuilder[] values)
    {
        foreach (var array in (Operand[])[Operand.U, Operand.Potential, Operand.W]) writer.Address(array, layout.Distance(vector));
        foreach (var value in values) Code.Emit(OpCodes.Ldloc, value);
        Code.Emit(OpCodes.Call, GetType().GetMethod(name, BindingFlags.NonPublic | BindingFlags.Static)!);
        return writer.Kept();
    }

    private LocalBuilder Slid(LocalBuilder upper, LocalBuilder lower, int lanes)
    {
        foreach (var half in (LocalBuilder[])[upper, lower])
        {
            Code.Emit(OpCodes.Ldloc, half);
            Code.Emit(OpCodes.Call, Reinterpret.MakeGenericMethod(typeof(float), typeof(int)));
        }

        Code.Emit(OpCodes.Ldc_I4, lanes);
        Code.Emit(OpCodes.Call, Slide!);
        Code.Emit(OpCodes.Call, Reinterpret.MakeGenericMethod(typeof(int), typeof(float)));
        return writer.Kept();
    }

    private LocalBuilder Number(int index) => writer.Broadcast(Operand.Numbers, index);
}
