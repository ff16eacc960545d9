using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.Quadrature;

/// <summary>Straight-line vector arithmetic on arrays of floats, written at run time. A method's arrays are its arguments from the first on.</summary>
internal sealed unsafe class VectorCode<TVector>
    where TVector : struct
{
    private static readonly Type Operations = typeof(TVector) == typeof(Vector512<float>) ? typeof(Vector512) : typeof(TVector) == typeof(Vector256<float>) ? typeof(Vector256) : typeof(Vector128);
    private static readonly MethodInfo Addition = typeof(TVector).GetMethod("op_Addition")!;
    private static readonly MethodInfo Create = Operations.GetMethod(nameof(Vector128.Create), 0, [typeof(float)])!;
    private static readonly MethodInfo Fused = Operations.GetMethod(nameof(Vector128.MultiplyAddEstimate), [typeof(TVector), typeof(TVector), typeof(TVector)])!;

    private readonly DynamicMethod method;

    public VectorCode(string name)
    {
        method = new(name, typeof(TVector), [typeof(object), typeof(float*), typeof(float*), typeof(float*), typeof(float*)], typeof(BoxLayout).Module, skipVisibility: true);
        Code = method.GetILGenerator();
    }

    /// <summary>Returns u·w, lane by lane.</summary>
    public delegate TVector Routine(float* u, float* potential, float* w, float* numbers);

    public ILGenerator Code { get; }

    public LocalBuilder Zero() => Code.DeclareLocal(typeof(TVector));

    /// <summary>The load is volatile so that the compiler does not keep it for later, which would spill the sums.</summary>
    public LocalBuilder Load(Operand array, int floats)
    {
        Address(array, floats);
        Code.Emit(OpCodes.Volatile);
        Code.Emit(OpCodes.Ldobj, typeof(TVector));
        return Kept();
    }

    public LocalBuilder Broadcast(Operand array, int index)
    {
        Address(array, index);
        Code.Emit(OpCodes.Ldind_R4);
        Code.Emit(OpCodes.Call, Create);
        return Kept();
    }

    public void Store(Operand array, int floats, LocalBuilder value)
    {
        Address(array, floats);
        Code.Emit(OpCodes.Ldloc, value);
        Code.Emit(OpCodes.Stobj, typeof(TVector));
    }

    /// <summary>sum ← sum + weight · (the total of some terms).</summary>
    public void Accumulate(LocalBuilder sum, LocalBuilder weight, params LocalBuilder[] terms)
    {
        foreach (var (index, term) in terms.Index())
        {
            Code.Emit(OpCodes.Ldloc, term);
            if (index > 0) Code.Emit(OpCodes.Call, Addition);
        }

        Code.Emit(OpCodes.Ldloc, weight);
        Code.Emit(OpCodes.Ldloc, sum);
        Code.Emit(OpCodes.Call, Fused);
        Code.Emit(OpCodes.Stloc, sum);
    }

    public void Address(Operand array, int floats)
    {
        Code.Emit(OpCodes.Ldarg, (short)array);
        Code.Emit(OpCodes.Ldc_I4, sizeof(float) * floats);
        Code.Emit(OpCodes.Add);
    }

    /// <summary>A new variable that holds what was last computed.</summary>
    public LocalBuilder Kept()
    {
        var variable = Zero();
        Code.Emit(OpCodes.Stloc, variable);
        return variable;
    }

    public Routine Returning(LocalBuilder value)
    {
        Code.Emit(OpCodes.Ldloc, value);
        Code.Emit(OpCodes.Ret);
        return method.CreateDelegate<Routine>(this);
    }
}

/// <summary>The arrays of a <see cref="VectorCode{TVector}.Routine"/>, by their places among its arguments.</summary>
internal enum Operand
{
    U = 1,
    Potential,
    W,
    Numbers,
}
