using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.Algebra;

/// <summary>Four complex numbers that go through the same arithmetic: four orbitals at a point, or four lines of a field.</summary>
internal readonly record struct Complex4(Vector256<double> Re, Vector256<double> Im)
{
    public const int Count = 4;

    public Complex this[int lane] => new(Re[lane], Im[lane]);

    public Vector256<double> MagnitudeSquared => Re * Re + Im * Im;

    public static Complex4 Of(Complex a, Complex b, Complex c, Complex d) =>
        new(Vector256.Create(a.Real, b.Real, c.Real, d.Real), Vector256.Create(a.Imaginary, b.Imaginary, c.Imaginary, d.Imaginary));

    /// <summary>The sum of some lists, entry by entry.</summary>
    public static Complex4[] Sum(IEnumerable<Complex4[]> lists) => lists.Aggregate((sum, list) => [.. sum.Zip(list, (a, b) => a + b)]);

    /// <summary>A real number in the first lane.</summary>
    public static Complex4 Scalar(double value) => new(Vector256.CreateScalar(value), default);

    /// <summary>The real part of conj(this) · other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Dot(Complex4 other) => Vector256.MultiplyAddEstimate(Re, other.Re, Im * other.Im);

    /// <summary>this + scale · other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex4 Plus(double scale, Complex4 other) => Plus(Vector256.Create(scale), other);

    /// <summary>this + scale · other, lane by lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex4 Plus(Vector256<double> scale, Complex4 other) =>
        new(Vector256.MultiplyAddEstimate(scale, other.Re, Re), Vector256.MultiplyAddEstimate(scale, other.Im, Im));

    /// <summary>this + (re + i·im) · other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex4 Plus(double re, double im, Complex4 other)
    {
        var (a, b) = (Vector256.Create(re), Vector256.Create(im));
        return new(Vector256.MultiplyAddEstimate(-b, other.Im, Vector256.MultiplyAddEstimate(a, other.Re, Re)),
                   Vector256.MultiplyAddEstimate(b, other.Re, Vector256.MultiplyAddEstimate(a, other.Im, Im)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex4 PlusI(Complex4 other) => new(Re - other.Im, Im + other.Re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex4 MinusI(Complex4 other) => new(Re + other.Im, Im - other.Re);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex4 operator +(Complex4 a, Complex4 b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex4 operator -(Complex4 a, Complex4 b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex4 operator *(double scale, Complex4 a) => Vector256.Create(scale) * a;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex4 operator *(Vector256<double> scale, Complex4 a) => new(scale * a.Re, scale * a.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex4 operator *(Complex scale, Complex4 a)
    {
        var (re, im) = (Vector256.Create(scale.Real), Vector256.Create(scale.Imaginary));
        return new(re * a.Re - im * a.Im, Vector256.MultiplyAddEstimate(re, a.Im, im * a.Re));
    }
}
