using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.Algebra;

/// <summary>
/// Four complex numbers that go through the same arithmetic: four orbitals at a point, or four lines of a
/// field. Each occupies one lane, which is one of the four places in a vector register.
/// </summary>
internal readonly record struct Complex4(Vector256<double> Re, Vector256<double> Im)
{
    /// <summary>The number of lanes.</summary>
    public const int Count = 4;

    public Complex this[int lane] => new(Re[lane], Im[lane]);

    public Vector256<double> MagnitudeSquared => Re * Re + Im * Im;

    public static Complex4 Of(Complex a, Complex b, Complex c, Complex d)
    {
        return new Complex4(
            Vector256.Create(a.Real, b.Real, c.Real, d.Real),
            Vector256.Create(a.Imaginary, b.Imaginary, c.Imaginary, d.Imaginary)
        );
    }

    /// <summary>The sum of one or more lists, entry by entry.</summary>
    public static Complex4[] Sum(IEnumerable<Complex4[]> lists) => lists.Aggregate(AddEntries);

    /// <summary>A real number in the first lane, and zero in the others.</summary>
    public static Complex4 Scalar(double value) => new(Vector256.CreateScalar(value), default);

    /// <summary>The real part of conj(this) · other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Dot(Complex4 other) =>
        Vector256.MultiplyAddEstimate(Re, other.Re, Im * other.Im);

    /// <summary>this + scale · other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex4 Plus(double scale, Complex4 other) => Plus(Vector256.Create(scale), other);

    /// <summary>this + scale · other, with a scale for each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex4 Plus(Vector256<double> scale, Complex4 other)
    {
        var real = Vector256.MultiplyAddEstimate(scale, other.Re, Re);
        var imaginary = Vector256.MultiplyAddEstimate(scale, other.Im, Im);
        return new Complex4(real, imaginary);
    }

    /// <summary>this + (re + i·im) · other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex4 Plus(double re, double im, Complex4 other)
    {
        var scaleRe = Vector256.Create(re);
        var scaleIm = Vector256.Create(im);
        var real = Vector256.MultiplyAddEstimate(scaleRe, other.Re, Re);
        real = Vector256.MultiplyAddEstimate(-scaleIm, other.Im, real);
        var imaginary = Vector256.MultiplyAddEstimate(scaleRe, other.Im, Im);
        imaginary = Vector256.MultiplyAddEstimate(scaleIm, other.Re, imaginary);
        return new Complex4(real, imaginary);
    }

    /// <summary>this + i · other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex4 PlusI(Complex4 other) => new(Re - other.Im, Im + other.Re);

    /// <summary>this − i · other.</summary>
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
        var scaleRe = Vector256.Create(scale.Real);
        var scaleIm = Vector256.Create(scale.Imaginary);
        var real = scaleRe * a.Re - scaleIm * a.Im;
        var imaginary = Vector256.MultiplyAddEstimate(scaleRe, a.Im, scaleIm * a.Re);
        return new Complex4(real, imaginary);
    }

    private static Complex4[] AddEntries(Complex4[] first, Complex4[] second) =>
        [.. first.Zip(second, (a, b) => a + b)];
}
