using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// Writes the box kernel's innermost code at run time, for the stencil and the layout at hand. On one tile it
/// computes
/// <code>w(x) ← scale · (V(x) u(x) + carry · w(x) + Σ cₘ (u(x + m e) + u(x − m e))),</code>
/// where the sum is over the stencil's directions e and the arms m along each.
/// <para>
/// A loop over the arms would be limited by its loads. Here the tile's vectors that follow each other along a
/// direction e, called a run, share theirs: going from m to m + 1, the whole run needs only one new vector at
/// each end.
/// </para>
/// </summary>
internal sealed unsafe class TileRoutine<TFloats, TVector>
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>The potential stored at a tile's points that are outside the box. There w ← 0.</summary>
    public const float Wall = float.MaxValue;

    /// <summary>The place of the scale among the routine's coefficients.</summary>
    public const int ScaleIndex = 0;

    /// <summary>The place of the carry among the routine's coefficients.</summary>
    public const int CarryIndex = 1;

    /// <summary>The values of the stencil's arms follow from this place on.</summary>
    public const int FirstArmIndex = 2;

    private readonly BoxLayout layout;
    private readonly RoutineWriter<TVector> writer = new("Tile");

    /// <summary>The variable that gathers the new w for each of the tile's vectors.</summary>
    private readonly Dictionary<Int3, LocalBuilder> sums = [];

    private TileRoutine(BoxLayout layout) => this.layout = layout;

    /// <summary>The tiles whose sums fit in this processor's registers, beside a run's neighbours.</summary>
    public static TileShape[] Shapes
    {
        get
        {
            // An x86 processor without AVX-512 has 16 vector registers, and the others have 32.
            if (X86Base.IsSupported && !Avx512F.IsSupported)
                return [new TileShape(2, 3)];
            return [new TileShape(4, 4), new TileShape(3, 4), new TileShape(3, 3)];
        }
    }

    public static VectorRoutine<TVector> Write(Stencil stencil, BoxLayout layout)
    {
        var routine = new TileRoutine<TFloats, TVector>(layout);
        routine.WriteDiagonal();
        routine.WriteArms(stencil);
        return routine.WriteResults();
    }

    /// <summary>V u + carry · w on one vector. The routine calls this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector StartSum(float* u, float* potential, float* w, TVector carry)
    {
        return TFloats.MultiplyAdd(
            TFloats.Load(potential),
            TFloats.Load(u),
            TFloats.Multiply(carry, TFloats.Load(w))
        );
    }

    /// <summary>
    /// w ← scale · sum on one vector, and zero outside the box. Returns dot + u w. The routine calls this.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector StoreSum(
        float* u,
        float* potential,
        float* w,
        TVector scale,
        TVector sum,
        TVector dot
    )
    {
        TVector result = TFloats.WhereLess(
            TFloats.Load(potential),
            TFloats.Broadcast(Wall),
            TFloats.Multiply(scale, sum)
        );
        TFloats.Store(w, result);
        return TFloats.Add(dot, TFloats.Multiply(result, TFloats.Load(u)));
    }

    private static MethodInfo OwnMethod(string name)
    {
        const BindingFlags PrivateStatic = BindingFlags.NonPublic | BindingFlags.Static;
        return typeof(TileRoutine<TFloats, TVector>).GetMethod(name, PrivateStatic)!;
    }

    private void WriteDiagonal()
    {
        MethodInfo startSum = OwnMethod(nameof(StartSum));
        LocalBuilder carry = writer.Broadcast(Operand.Coefficients, CarryIndex);
        foreach (Int3 vector in layout.TileVectors)
            sums[vector] = writer.Call(startSum, layout.Distance(vector), carry);
    }

    private void WriteArms(Stencil stencil)
    {
        int firstArmOfLine = FirstArmIndex;
        foreach (var line in stencil.Lines.Where(line => line.Weight != 0))
        {
            var armValues = new LocalBuilder[stencil.Coefficients.Length];
            for (int arm = 0; arm < armValues.Length; arm++)
                armValues[arm] = writer.Broadcast(Operand.Coefficients, firstArmOfLine + arm);
            firstArmOfLine += armValues.Length;

            foreach (Int3 vector in layout.TileVectors)
            {
                bool startsRun = !sums.ContainsKey(vector - line.Direction);
                if (startsRun)
                    WriteRun(RunFrom(vector, line.Direction), line.Direction, armValues);
            }
        }
    }

    private List<Int3> RunFrom(Int3 first, Int3 direction)
    {
        var run = new List<Int3>();
        for (Int3 vector = first; sums.ContainsKey(vector); vector += direction)
            run.Add(vector);
        return run;
    }

    /// <summary>Adds one direction's arms to the sums of a run, and loads each vector of u once.</summary>
    private void WriteRun(List<Int3> run, Int3 direction, LocalBuilder[] armValues)
    {
        // A load across two cache lines costs double. So along a row, where a vector fills a cache line, the
        // neighbours are slid out of aligned vectors.
        bool slides =
            RoutineWriter<TVector>.CanSlide
            && direction == new Int3(0, 0, 1)
            && armValues.Length < BoxLayout.Line;
        Int3 oneVector = BoxLayout.Line * direction;
        var loaded = new Dictionary<Int3, LocalBuilder>();

        for (int m = 1; m <= armValues.Length; m++)
        {
            foreach (Int3 vector in run)
            {
                LocalBuilder ahead;
                LocalBuilder behind;
                if (slides)
                {
                    ahead = writer.Slide(U(vector + oneVector), U(vector), m);
                    behind = writer.Slide(U(vector), U(vector - oneVector), BoxLayout.Line - m);
                }
                else
                {
                    ahead = U(vector + m * direction);
                    behind = U(vector - m * direction);
                }

                writer.Accumulate(sums[vector], armValues[m - 1], ahead, behind);
            }
        }

        LocalBuilder U(Int3 offset)
        {
            if (!loaded.TryGetValue(offset, out LocalBuilder? variable))
            {
                variable = writer.Load(Operand.U, layout.Distance(offset));
                loaded[offset] = variable;
            }

            return variable;
        }
    }

    private VectorRoutine<TVector> WriteResults()
    {
        MethodInfo storeSum = OwnMethod(nameof(StoreSum));
        LocalBuilder scale = writer.Broadcast(Operand.Coefficients, ScaleIndex);
        LocalBuilder dot = writer.Zero();
        foreach (Int3 vector in layout.TileVectors)
            dot = writer.Call(storeSum, layout.Distance(vector), scale, sums[vector], dot);
        return writer.Return(dot);
    }
}
