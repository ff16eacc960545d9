using System.Runtime.CompilerServices;

namespace Dft.Numerics.FiniteElements.Electrons;

internal static class Vec3Extensions
{
    /// <summary>The dot product of a real vector with the three components of a complex one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex4 Contract(this Vec3 vector, Complex4 x, Complex4 y, Complex4 z) =>
        (vector.X * x).Plus(vector.Y, y).Plus(vector.Z, z);
}
