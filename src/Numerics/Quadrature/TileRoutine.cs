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

    private const short U = 1, Potential = 2, W = 3, Numbers = 4;

    private static readonly Type Operations = typeof(TVector) == typeof(Vector512<float>) ? typeof(Vector512) : typeof(TVector) == typeof(Vector256<float>) ? typeof(Vector256) : typeof(Vector128);
    private static readonly MethodInfo Add = typeof(TVector).GetMethod("op_Addition")!;
    private static readonly MethodInfo Broadcast = Operations.GetMethod(nameof(Vector128.Create), 0, [typeof(float)])!;
    private static readonly MethodInfo MultiplyAdd = Operations.GetMethod(nameof(Vector128.MultiplyAddEstimate), [typeof(TVector), typeof(TVector), typeof(TVector)])!;
    private static readonly MethodInfo? Slide = Avx512F.IsSupported ? typeof(Avx512F).GetMethod(nameof(Avx512F.AlignRight32), [typeof(Vector512<int>), typeof(Vector512<int>), typeof(byte)]) : null;
    private static readonly MethodInfo Reinterpret = typeof(Vector512).GetMethod(nameof(Vector512.As))!;

    private readonly BoxLayout layout;
    private readonly ILGenerator code;

    public TileRoutine(Stencil stencil, BoxLayout layout)
    {
        this.layout = layout;
        var method = new DynamicMethod("Tile", typeof(TVector), [typeof(object), typeof(float*), typeof(float*), typeof(float*), typeof(float*)], typeof(BoxLayout).Module, skipVisibility: true);
        code = method.GetILGenerator();
        var carry = Number(1);
        var sums = layout.Shape.ToDictionary(vector => vector, vector => Call(nameof(Start), vector, carry));
        foreach (var (index, line) in stencil.Lines.Where(line => line.Weight != 0).Index())
        {
            LocalBuilder[] weights = [.. stencil.Coefficients.Select((_, m) => Number(2 + index * stencil.Coefficients.Length + m))];
            foreach (var first in layout.Shape.Where(vector => !sums.ContainsKey(vector - line.Direction)))
                AddRun([.. Enumerable.Range(0, sums.Count).Select(i => first + i * line.Direction).TakeWhile(sums.ContainsKey)], line.Direction, weights, sums);
        }

        var scale = Number(0);
        code.Emit(OpCodes.Ldloc, layout.Shape.Aggregate(code.DeclareLocal(typeof(TVector)), (dot, vector) => Call(nameof(Finish), vector, scale, sums[vector], dot)));
        code.Emit(OpCodes.Ret);
        Apply = method.CreateDelegate<Routine>(this);
    }

    /// <summary>The numbers are the scale, the carry, and the values of the stencil's arms. Returns u·w, lane by lane.</summary>
    public delegate TVector Routine(float* u, float* potential, float* w, float* numbers);

    /// <summary>Tiles whose sums fit in this processor's registers, beside a run's neighbours.</summary>
    public static (int Planes, int Rows)[] Shapes => Avx512F.IsSupported || !X86Base.IsSupported ? [(4, 4), (3, 4), (3, 3)] : [(2, 3)];

    public Routine Apply { get; }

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
        LocalBuilder At(Int3 offset) => loaded.TryGetValue(offset, out var known) ? known : loaded[offset] = Load(offset);
        bool slides = Slide is not null && TFloats.Count == BoxLayout.Line && direction == new Int3(0, 0, 1) && weights.Length < BoxLayout.Line;
        for (int m = 1; m <= weights.Length; m++)
        {
            foreach (var vector in run)
            {
                // A load across two cache lines costs double, so along the row the neighbours are slid out of aligned vectors.
                var (ahead, behind) = slides
                    ? (Slid(At(vector + BoxLayout.Line * direction), At(vector), m), Slid(At(vector), At(vector - BoxLayout.Line * direction), BoxLayout.Line - m))
                    : (At(vector + m * direction), At(vector - m * direction));
                code.Emit(OpCodes.Ldloc, ahead);
                code.Emit(OpCodes.Ldloc, behind);
                code.Emit(OpCodes.Call, Add);
                code.Emit(OpCodes.Ldloc, weights[m - 1]);
                code.Emit(OpCodes.Ldloc, sums[vector]);
                code.Emit(OpCodes.Call, MultiplyAdd);
                code.Emit(OpCodes.Stloc, sums[vector]);
            }
        }
    }

    /// <summary>Calls one of this class's methods on a vector of the tile.</summary>
    private LocalBuilder Call(string name, Int3 vector, params LocalBuilder[] values)
    {
        foreach (short array in (short[])[U, Potential, W]) Address(array, layout.Distance(vector));
        foreach (var value in values) code.Emit(OpCodes.Ldloc, value);
        code.Emit(OpCodes.Call, GetType().GetMethod(name, BindingFlags.NonPublic | BindingFlags.Static)!);
        return Kept();
    }

    /// <summary>The load is volatile so that the compiler does not keep it for another line, which would spill the sums.</summary>
    private LocalBuilder Load(Int3 offset)
    {
        Address(U, layout.Distance(offset));
        code.Emit(OpCodes.Volatile);
        code.Emit(OpCodes.Ldobj, typeof(TVector));
        return Kept();
    }

    private LocalBuilder Slid(LocalBuilder upper, LocalBuilder lower, int lanes)
    {
        foreach (var half in (LocalBuilder[])[upper, lower])
        {
            code.Emit(OpCodes.Ldloc, half);
            code.Emit(OpCodes.Call, Reinterpret.MakeGenericMethod(typeof(float), typeof(int)));
        }

        code.Emit(OpCodes.Ldc_I4, lanes);
        code.Emit(OpCodes.Call, Slide!);
        code.Emit(OpCodes.Call, Reinterpret.MakeGenericMethod(typeof(int), typeof(float)));
        return Kept();
    }

    private LocalBuilder Number(int index)
    {
        Address(Numbers, index);
        code.Emit(OpCodes.Ldind_R4);
        code.Emit(OpCodes.Call, Broadcast);
        return Kept();
    }

    private void Address(short argument, int floats)
    {
        code.Emit(OpCodes.Ldarg, argument);
        code.Emit(OpCodes.Ldc_I4, sizeof(float) * floats);
        code.Emit(OpCodes.Add);
    }

    /// <summary>A new variable that holds what was last computed.</summary>
    private LocalBuilder Kept()
    {
        var variable = code.DeclareLocal(typeof(TVector));
        code.Emit(OpCodes.Stloc, variable);
        return variable;
    }
}
