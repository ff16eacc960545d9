namespace Dft.Numerics.Algebra;

/// <summary>A 3 × 3 matrix by rows. It acts on row vectors, so a position is <c>fractional * cell</c>.</summary>
internal readonly record struct Mat3(Vec3 A, Vec3 B, Vec3 C)
{
    public static Mat3 Identity => Diagonal(Int3.One);

    public Vec3 this[int row] => row switch { 0 => A, 1 => B, _ => C };

    public double Determinant => A.Dot(B.Cross(C));

    public double Trace => A.X + B.Y + C.Z;

    public double MaxAbs => Math.Max(A.MaxAbs, Math.Max(B.MaxAbs, C.MaxAbs));

    /// <summary>The root of the sum of the squares of the entries.</summary>
    public double Norm => Math.Sqrt(Contract(this));

    public Vec3 RowLengths => new(A.Length, B.Length, C.Length);

    public Mat3 Transpose => new(new(A.X, B.X, C.X), new(A.Y, B.Y, C.Y), new(A.Z, B.Z, C.Z));

    /// <summary>The inverse transpose: its rows are the dual basis of this one's rows.</summary>
    public Mat3 Dual => new Mat3(B.Cross(C), C.Cross(A), A.Cross(B)) / Determinant;

    public Mat3 Inverse => Dual.Transpose;

    public Mat3 Symmetric => (this + Transpose) / 2;

    public bool IsWhole => new Mat3(A.Remainder, B.Remainder, C.Remainder).MaxAbs < 1e-6;

    public static Mat3 Diagonal(Vec3 d) => new(new(d.X, 0, 0), new(0, d.Y, 0), new(0, 0, d.Z));

    public static Mat3 Sum(IEnumerable<Mat3> terms) => terms.Aggregate(default(Mat3), (sum, term) => sum + term);

    /// <summary>The symmetric tensor with components xx, yy, zz, yz, xz, xy.</summary>
    public static Mat3 FromComponents(IReadOnlyList<double> v) => new(new(v[0], v[5], v[4]), new(v[5], v[1], v[3]), new(v[4], v[3], v[2]));

    /// <summary>The inverse of <see cref="ToMandel"/>.</summary>
    public static Mat3 FromMandel(IReadOnlyList<double> v) => FromComponents([.. v.Select((x, i) => i < 3 ? x : x / Math.Sqrt(2))]);

    /// <summary>The components xx, yy, zz, yz, xz, xy of the symmetric part.</summary>
    public double[] ToComponents() => [A.X, B.Y, C.Z, (B.Z + C.Y) / 2, (A.Z + C.X) / 2, (A.Y + B.X) / 2];

    /// <summary>The symmetric part as six numbers whose dot product is the tensors' contraction.</summary>
    public double[] ToMandel() => [.. ToComponents().Select((x, i) => i < 3 ? x : x * Math.Sqrt(2))];

    public double Contract(Mat3 other) => A.Dot(other.A) + B.Dot(other.B) + C.Dot(other.C);

    /// <summary>This tensor after every vector v has become <c>v * map</c>.</summary>
    public Mat3 Transformed(Mat3 map) => map.Transpose * this * map;

    public override string ToString() => $"[{A}, {B}, {C}]";

    public static Mat3 operator +(Mat3 a, Mat3 b) => new(a.A + b.A, a.B + b.B, a.C + b.C);

    public static Mat3 operator -(Mat3 a, Mat3 b) => new(a.A - b.A, a.B - b.B, a.C - b.C);

    public static Mat3 operator *(double scale, Mat3 a) => new(scale * a.A, scale * a.B, scale * a.C);

    public static Mat3 operator /(Mat3 a, double scale) => new(a.A / scale, a.B / scale, a.C / scale);

    public static Vec3 operator *(Vec3 v, Mat3 m) => v.X * m.A + v.Y * m.B + v.Z * m.C;

    public static Mat3 operator *(Mat3 a, Mat3 b) => new(a.A * b, a.B * b, a.C * b);
}
