using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// What the kernels need to know of a stencil's arms. An arm is an off-diagonal entry of the kinetic
/// operator, which couples a point to the two at plus and minus an offset.
/// </summary>
internal static class StencilArms
{
    /// <summary>The largest offset of any arm along each axis.</summary>
    public static Int3 Reach(Stencil stencil)
    {
        Int3[] offsets = [.. stencil.Arms().Select(arm => arm.Offset)];
        int LargestAlong(int axis) => offsets.Max(offset => Math.Abs(offset[axis]));
        return Int3.Of(LargestAlong);
    }

    /// <summary>The arms' values in single precision, by line and then by distance along the line.</summary>
    public static float[] Values(Stencil stencil) => [.. stencil.Arms().Select(arm => (float)arm.Value)];

    /// <summary>
    /// The kinetic operator's diagonal that goes with some rounded arms. Each row of the operator sums to
    /// zero, and each arm appears in it twice.
    /// </summary>
    public static double KineticDiagonal(IEnumerable<float> armValues)
    {
        return -2 * armValues.Sum(value => (double)value);
    }
}
