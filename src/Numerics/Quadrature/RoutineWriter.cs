using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// Writes one <see cref="VectorRoutine{TVector}"/> at run time, as SIMD arithmetic with no loop or branch.
/// The methods here compute nothing. Each appends instructions to the routine, and a
/// <see cref="LocalBuilder"/> stands for one of the routine's variables, which holds a vector.
/// </summary>
internal sealed unsafe class RoutineWriter<TVector>
    where TVector : struct
{
    private static readonly MethodInfo AddMethod = typeof(TVector).GetMethod("op_Addition")!;

    private static readonly MethodInfo BroadcastMethod = VectorMethod(
        nameof(Vector128.Create),
        [typeof(float)]
    );

    private static readonly MethodInfo MultiplyAddMethod = VectorMethod(
        nameof(Vector128.MultiplyAddEstimate),
        [typeof(TVector), typeof(TVector), typeof(TVector)]
    );

    private static readonly MethodInfo AlignRightMethod = typeof(Avx512F).GetMethod(
        nameof(Avx512F.AlignRight32),
        [typeof(Vector512<int>), typeof(Vector512<int>), typeof(byte)]
    )!;

    private static readonly MethodInfo ReinterpretMethod = typeof(Vector512).GetMethod(nameof(Vector512.As))!;

    private readonly DynamicMethod method;
    private readonly ILGenerator code;

    public RoutineWriter(string name)
    {
        // Argument zero is the object that the delegate is bound to. The operands follow it.
        Type[] arguments = [typeof(object), typeof(float*), typeof(float*), typeof(float*), typeof(float*)];
        Module owner = typeof(Operand).Module;
        method = new DynamicMethod(name, typeof(TVector), arguments, owner, skipVisibility: true);
        code = method.GetILGenerator();
    }

    /// <summary>Whether <see cref="Slide"/> is available. It needs AVX-512.</summary>
    public static bool CanSlide => Avx512F.IsSupported && typeof(TVector) == typeof(Vector512<float>);

    /// <summary>A new variable, which starts at zero.</summary>
    public LocalBuilder Zero() => code.DeclareLocal(typeof(TVector));

    /// <summary>
    /// The vector that starts at an index of an array. The load is volatile so that the compiler does not
    /// keep its value for later, which would push the sums out of the registers.
    /// </summary>
    public LocalBuilder Load(Operand array, int index)
    {
        PushAddress(array, index);
        code.Emit(OpCodes.Volatile);
        code.Emit(OpCodes.Ldobj, typeof(TVector));
        return PopToVariable();
    }

    /// <summary>One float of an array, in every lane.</summary>
    public LocalBuilder Broadcast(Operand array, int index)
    {
        PushAddress(array, index);
        code.Emit(OpCodes.Ldind_R4);
        code.Emit(OpCodes.Call, BroadcastMethod);
        return PopToVariable();
    }

    public void Store(Operand array, int index, LocalBuilder value)
    {
        PushAddress(array, index);
        code.Emit(OpCodes.Ldloc, value);
        code.Emit(OpCodes.Stobj, typeof(TVector));
    }

    /// <summary>sum ← sum + weight · (the total of the terms).</summary>
    public void Accumulate(LocalBuilder sum, LocalBuilder weight, params LocalBuilder[] terms)
    {
        code.Emit(OpCodes.Ldloc, terms[0]);
        for (int i = 1; i < terms.Length; i++)
        {
            code.Emit(OpCodes.Ldloc, terms[i]);
            code.Emit(OpCodes.Call, AddMethod);
        }

        code.Emit(OpCodes.Ldloc, weight);
        code.Emit(OpCodes.Ldloc, sum);
        code.Emit(OpCodes.Call, MultiplyAddMethod);
        code.Emit(OpCodes.Stloc, sum);
    }

    /// <summary>
    /// Of two vectors that follow each other in memory, the vector that starts some lanes into the lower one
    /// and runs on into the upper one.
    /// </summary>
    public LocalBuilder Slide(LocalBuilder upper, LocalBuilder lower, int lanes)
    {
        // The instruction is defined on integers, so the floats' bits are reinterpreted around it.
        MethodInfo asIntegers = ReinterpretMethod.MakeGenericMethod(typeof(float), typeof(int));
        MethodInfo asFloats = ReinterpretMethod.MakeGenericMethod(typeof(int), typeof(float));
        code.Emit(OpCodes.Ldloc, upper);
        code.Emit(OpCodes.Call, asIntegers);
        code.Emit(OpCodes.Ldloc, lower);
        code.Emit(OpCodes.Call, asIntegers);
        code.Emit(OpCodes.Ldc_I4, lanes);
        code.Emit(OpCodes.Call, AlignRightMethod);
        code.Emit(OpCodes.Call, asFloats);
        return PopToVariable();
    }

    /// <summary>
    /// The result of a static method whose arguments are the addresses of u, the potential and w at an index,
    /// and then some vectors.
    /// </summary>
    public LocalBuilder Call(MethodInfo target, int index, params LocalBuilder[] vectors)
    {
        PushAddress(Operand.U, index);
        PushAddress(Operand.Potential, index);
        PushAddress(Operand.W, index);
        foreach (LocalBuilder vector in vectors)
            code.Emit(OpCodes.Ldloc, vector);
        code.Emit(OpCodes.Call, target);
        return PopToVariable();
    }

    /// <summary>Ends the routine by returning a variable.</summary>
    public VectorRoutine<TVector> Return(LocalBuilder value)
    {
        code.Emit(OpCodes.Ldloc, value);
        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<VectorRoutine<TVector>>(this);
    }

    /// <summary>A method, not a generic one, of the runtime's class for this width of vector.</summary>
    private static MethodInfo VectorMethod(string name, Type[] parameters)
    {
        Type operations = typeof(Vector128);
        if (typeof(TVector) == typeof(Vector256<float>))
            operations = typeof(Vector256);
        if (typeof(TVector) == typeof(Vector512<float>))
            operations = typeof(Vector512);
        return operations.GetMethod(name, genericParameterCount: 0, parameters)!;
    }

    private void PushAddress(Operand array, int index)
    {
        code.Emit(OpCodes.Ldarg, (short)array);
        code.Emit(OpCodes.Ldc_I4, sizeof(float) * index);
        code.Emit(OpCodes.Add);
    }

    /// <summary>A new variable that holds the vector that was last computed.</summary>
    private LocalBuilder PopToVariable()
    {
        LocalBuilder variable = code.DeclareLocal(typeof(TVector));
        code.Emit(OpCodes.Stloc, variable);
        return variable;
    }
}
