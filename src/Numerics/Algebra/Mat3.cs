namespace Dft.Numerics.Algebra;

/// <summary>
/// A 3 × 3 matrix with rows A, B and C. It acts on row vectors, so a position is <c>fractional * cell</c>.
/// </summary>
internal readonly record struct Mat3(Vec3 A, Vec3 B, Vec3 C)
{
    /// <summary>An entry that is closer than this to a whole number counts as whole.</summary>
    private const double WholeTolerance = 1e-6;

    public static Mat3 Identity => Diagonal(Int3.One);

    public Vec3 this[int row] =>
        row switch
        {
            0 => A,
            1 => B,
            _ => C,
        };

    public double Determinant => A.Dot(B.Cross(C));

    public double Trace => A.X + B.Y + C.Z;

    /// <summary>The largest magnitude of an entry.</summary>
    public double MaxAbs => Math.Max(A.MaxAbs, Math.Max(B.MaxAbs, C.MaxAbs));

    /// <summary>Frobenius's norm: the root of the sum of the squares of the entries.</summary>
    public double Norm => Math.Sqrt(Contract(this));

    public Vec3 RowLengths => new(A.Length, B.Length, C.Length);

    public Mat3 Transpose => new(new Vec3(A.X, B.X, C.X), new Vec3(A.Y, B.Y, C.Y), new Vec3(A.Z, B.Z, C.Z));

    /// <summary>The inverse transpose. Its rows are the dual basis of this matrix's rows.</summary>
    public Mat3 Dual => new Mat3(B.Cross(C), C.Cross(A), A.Cross(B)) / Determinant;

    public Mat3 Inverse => Dual.Transpose;

    /// <summary>The symmetric part.</summary>
    public Mat3 Symmetric => (this + Transpose) / 2;

    /// <summary>Whether every entry is a whole number.</summary>
    public bool IsWhole => new Mat3(A.Remainder, B.Remainder, C.Remainder).MaxAbs < WholeTolerance;

    public static Mat3 Diagonal(Vec3 d) => new(new Vec3(d.X, 0, 0), new Vec3(0, d.Y, 0), new Vec3(0, 0, d.Z));

    public static Mat3 Sum(IEnumerable<Mat3> terms)
    {
        Mat3 sum = default;
        foreach (var term in terms)
            sum += term;
        return sum;
    }

    /// <summary>The symmetric tensor with components xx, yy, zz, yz, xz, xy.</summary>
    public static Mat3 FromComponents(IReadOnlyList<double> components)
    {
        double xx = components[0];
        double yy = components[1];
        double zz = components[2];
        double yz = components[3];
        double xz = components[4];
        double xy = components[5];
        return new Mat3(new Vec3(xx, xy, xz), new Vec3(xy, yy, yz), new Vec3(xz, yz, zz));
    }

    /// <summary>The inverse of <see cref="ToMandel"/>.</summary>
    public static Mat3 FromMandel(IReadOnlyList<double> mandel)
    {
        double[] components = [.. mandel];
        for (int shear = 3; shear < 6; shear++)
            components[shear] /= Math.Sqrt(2);
        return FromComponents(components);
    }

    /// <summary>The components xx, yy, zz, yz, xz, xy of the symmetric part.</summary>
    public double[] ToComponents() => [A.X, B.Y, C.Z, (B.Z + C.Y) / 2, (A.Z + C.X) / 2, (A.Y + B.X) / 2];

    /// <summary>
    /// The symmetric part in Mandel's notation: xx, yy, zz, √2 yz, √2 xz, √2 xy. The dot product of two such
    /// lists is the contraction of their tensors.
    /// </summary>
    public double[] ToMandel()
    {
        double[] mandel = ToComponents();
        for (int shear = 3; shear < 6; shear++)
            mandel[shear] *= Math.Sqrt(2);
        return mandel;
    }

    /// <summary>The double contraction Σ aᵢⱼ bᵢⱼ.</summary>
    public double Contract(Mat3 other) => A.Dot(other.A) + B.Dot(other.B) + C.Dot(other.C);

    /// <summary>This tensor after every vector v has become <c>v * map</c>.</summary>
    public Mat3 Transformed(Mat3 map) => map.Transpose * this * map;

    /// <summary>The nearest matrix of whole numbers.</summary>
    public Mat3 Round() => new(A.Round(), B.Round(), C.Round());

    public override string ToString() => $"[{A}, {B}, {C}]";

    public static Mat3 operator +(Mat3 a, Mat3 b) => new(a.A + b.A, a.B + b.B, a.C + b.C);

    public static Mat3 operator -(Mat3 a, Mat3 b) => new(a.A - b.A, a.B - b.B, a.C - b.C);

    public static Mat3 operator *(double scale, Mat3 a) => new(scale * a.A, scale * a.B, scale * a.C);

    public static Mat3 operator /(Mat3 a, double scale) => new(a.A / scale, a.B / scale, a.C / scale);

    public static Vec3 operator *(Vec3 v, Mat3 m) => v.X * m.A + v.Y * m.B + v.Z * m.C;

    public static Mat3 operator *(Mat3 a, Mat3 b) => new(a.A * b, a.B * b, a.C * b);
}
