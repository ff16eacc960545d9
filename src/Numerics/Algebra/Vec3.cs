namespace Dft.Numerics.Algebra;

/// <summary>A row vector in three dimensions.</summary>
internal readonly record struct Vec3(double X, double Y, double Z)
{
    public double this[int axis] => axis switch { 0 => X, 1 => Y, _ => Z };

    public double LengthSquared => Dot(this);

    public double Length => Math.Sqrt(LengthSquared);

    public Vec3 Unit => this / Length;

    public double MaxAbs => Math.Max(Math.Abs(X), Math.Max(Math.Abs(Y), Math.Abs(Z)));

    /// <summary>What is left after taking away the nearest whole vector.</summary>
    public Vec3 Remainder => new(X - Math.Round(X), Y - Math.Round(Y), Z - Math.Round(Z));

    public static Vec3 Of(Func<int, double> component) => new(component(0), component(1), component(2));

    public static Vec3 Sum(IEnumerable<Vec3> terms) => terms.Aggregate(default(Vec3), (sum, term) => sum + term);

    public static Vec3[] Add(IEnumerable<Vec3> a, IEnumerable<Vec3> b) => [.. a.Zip(b, (first, second) => first + second)];

    public static double[] Flatten(IEnumerable<Vec3> vectors) => [.. vectors.SelectMany(v => new[] { v.X, v.Y, v.Z })];

    public static Vec3[] Unflatten(IEnumerable<double> values) => [.. values.Chunk(3).Select(v => new Vec3(v[0], v[1], v[2]))];

    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vec3 Cross(Vec3 other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    public Mat3 Outer(Vec3 other) => new(X * other, Y * other, Z * other);

    public Vec3 Times(Vec3 other) => new(X * other.X, Y * other.Y, Z * other.Z);

    public Vec3 Over(Vec3 other) => new(X / other.X, Y / other.Y, Z / other.Z);

    public Int3 Round() => new((int)Math.Round(X), (int)Math.Round(Y), (int)Math.Round(Z));

    public Int3 Floor() => new((int)Math.Floor(X), (int)Math.Floor(Y), (int)Math.Floor(Z));

    public Int3 Ceiling() => new((int)Math.Ceiling(X), (int)Math.Ceiling(Y), (int)Math.Ceiling(Z));

    /// <summary>For people, so without rounding noise or a negative zero.</summary>
    public override string ToString() => $"[{Math.Round(X, 12) + 0.0:G6}, {Math.Round(Y, 12) + 0.0:G6}, {Math.Round(Z, 12) + 0.0:G6}]";

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    public static Vec3 operator *(double scale, Vec3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    public static Vec3 operator /(Vec3 a, double scale) => new(a.X / scale, a.Y / scale, a.Z / scale);
}
