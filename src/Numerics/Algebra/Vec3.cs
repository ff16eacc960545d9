namespace Dft.Numerics.Algebra;

/// <summary>A row vector in three dimensions.</summary>
internal readonly record struct Vec3(double X, double Y, double Z)
{
    /// <summary>Digits past this decimal place are taken to be rounding noise, and are not printed.</summary>
    private const int PrintedDecimals = 12;

    public double this[int axis] =>
        axis switch
        {
            0 => X,
            1 => Y,
            _ => Z,
        };

    public double LengthSquared => Dot(this);

    public double Length => Math.Sqrt(LengthSquared);

    /// <summary>The unit vector in this direction.</summary>
    public Vec3 Unit => this / Length;

    /// <summary>The largest magnitude of a component.</summary>
    public double MaxAbs => Math.Max(Math.Abs(X), Math.Max(Math.Abs(Y), Math.Abs(Z)));

    /// <summary>What is left after taking away the nearest vector of whole numbers.</summary>
    public Vec3 Remainder => new(X - Math.Round(X), Y - Math.Round(Y), Z - Math.Round(Z));

    /// <summary>The vector whose component along each axis is given by a function of the axis.</summary>
    public static Vec3 Of(Func<int, double> component) => new(component(0), component(1), component(2));

    public static Vec3 Sum(IEnumerable<Vec3> terms)
    {
        Vec3 sum = default;
        foreach (var term in terms)
            sum += term;
        return sum;
    }

    /// <summary>The sum of two lists, entry by entry.</summary>
    public static Vec3[] Add(IEnumerable<Vec3> a, IEnumerable<Vec3> b) =>
        [.. a.Zip(b, (first, second) => first + second)];

    /// <summary>The components of some vectors, in the order x₀, y₀, z₀, x₁, ….</summary>
    public static double[] Flatten(IEnumerable<Vec3> vectors) =>
        [.. vectors.SelectMany(vector => new[] { vector.X, vector.Y, vector.Z })];

    /// <summary>The inverse of <see cref="Flatten"/>.</summary>
    public static Vec3[] Unflatten(IEnumerable<double> values) =>
        [.. values.Chunk(3).Select(triple => new Vec3(triple[0], triple[1], triple[2]))];

    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vec3 Cross(Vec3 other) =>
        new Vec3(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>The tensor this ⊗ other.</summary>
    public Mat3 Outer(Vec3 other) => new(X * other, Y * other, Z * other);

    /// <summary>The product, component by component.</summary>
    public Vec3 Times(Vec3 other) => new(X * other.X, Y * other.Y, Z * other.Z);

    /// <summary>The quotient, component by component.</summary>
    public Vec3 Over(Vec3 other) => new(X / other.X, Y / other.Y, Z / other.Z);

    public Int3 Round() => new((int)Math.Round(X), (int)Math.Round(Y), (int)Math.Round(Z));

    public Int3 Floor() => new((int)Math.Floor(X), (int)Math.Floor(Y), (int)Math.Floor(Z));

    public Int3 Ceiling() => new((int)Math.Ceiling(X), (int)Math.Ceiling(Y), (int)Math.Ceiling(Z));

    /// <summary>
    /// The vector for people to read: six digits, without rounding noise or a negative zero.
    /// </summary>
    public override string ToString() =>
        $"[{WithoutNoise(X):G6}, {WithoutNoise(Y):G6}, {WithoutNoise(Z):G6}]";

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    public static Vec3 operator *(double scale, Vec3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    public static Vec3 operator /(Vec3 a, double scale) => new(a.X / scale, a.Y / scale, a.Z / scale);

    // Adding zero turns −0 into 0.
    private static double WithoutNoise(double component) => Math.Round(component, PrintedDecimals) + 0.0;
}
