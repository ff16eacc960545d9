namespace Dft.Numerics.Crystals;

/// <summary>
/// Finds a well-shaped basis for a lattice. For both reductions, see Conway and Sloane,
/// Proc. R. Soc. Lond. A 436, 55 (1992).
/// </summary>
internal static class LatticeReduction
{
    /// <summary>Lengths that differ by less than this share count as equal.</summary>
    public const double LengthTolerance = 1e-6;

    /// <summary>An angle is acute only if bᵢ·bⱼ exceeds this share of bᵢ·bᵢ.</summary>
    private const double AcuteTolerance = 1e-9;

    /// <summary>The six ways to choose two vectors of a superbase.</summary>
    public static ImmutableArray<Pair> Pairs { get; } =
    [
        new Pair(0, 1, 2, 3),
        new Pair(0, 2, 1, 3),
        new Pair(0, 3, 1, 2),
        new Pair(1, 2, 0, 3),
        new Pair(1, 3, 0, 2),
        new Pair(2, 3, 0, 1),
    ];

    /// <summary>A superbase: the three vectors of a basis, and minus their sum.</summary>
    public static Vec3[] Superbase(Mat3 basis) => [basis.A, basis.B, basis.C, -(basis.A + basis.B + basis.C)];

    /// <summary>
    /// Minkowski's reduction, which shortens each vector by the other two until none can be.
    /// </summary>
    /// <returns>The shortest vectors, in units of the given basis: a matrix of whole numbers.</returns>
    public static Mat3 Minkowski(Mat3 basis)
    {
        Vec3[] rows = [Mat3.Identity.A, Mat3.Identity.B, Mat3.Identity.C];
        int unchangedRows = 0;
        for (int i = 0; unchangedRows < 3; i = (i + 1) % 3)
        {
            var shortened = Shorten(rows[i], rows[(i + 1) % 3], rows[(i + 2) % 3], basis);
            if ((shortened * basis).Length < (rows[i] * basis).Length * (1 - LengthTolerance))
            {
                rows[i] = shortened;
                unchangedRows = 0;
            }
            else
            {
                unchangedRows++;
            }
        }

        return new Mat3(rows[0], rows[1], rows[2]);
    }

    /// <summary>
    /// Selling's reduction: a basis of the same lattice whose <see cref="Superbase"/> has no acute angle.
    /// </summary>
    public static Mat3 ObtuseBasis(Mat3 basis)
    {
        Vec3[] superbase = Superbase(Minkowski(basis) * basis);
        while (FirstAcutePair(superbase) is Pair pair)
        {
            // Reversing one vector of the pair makes their angle obtuse. The two vectors outside the pair
            // keep the sum at zero.
            var vector = superbase[pair.I];
            superbase[pair.I] = -vector;
            superbase[pair.K] += vector;
            superbase[pair.L] += vector;
        }

        return new Mat3(superbase[0], superbase[1], superbase[2]);
    }

    /// <summary>
    /// The shortest vector that a whole multiple of b, c, b + c or b − c leaves when it is taken from a.
    /// All are in units of the basis.
    /// </summary>
    private static Vec3 Shorten(Vec3 a, Vec3 b, Vec3 c, Mat3 basis)
    {
        Vec3 ShortenAlong(Vec3 direction)
        {
            var cartesian = direction * basis;
            double multiple = Math.Round((a * basis).Dot(cartesian) / cartesian.LengthSquared);
            return a - multiple * direction;
        }

        Vec3[] directions = [b, c, b + c, b - c];
        return directions.Select(ShortenAlong).MinBy(vector => (vector * basis).Length);
    }

    private static Pair? FirstAcutePair(Vec3[] superbase)
    {
        foreach (var pair in Pairs)
        {
            var first = superbase[pair.I];
            if (first.Dot(superbase[pair.J]) > AcuteTolerance * first.LengthSquared)
                return pair;
        }

        return null;
    }

    /// <summary>Vectors I and J of a superbase. K and L are the other two.</summary>
    internal readonly record struct Pair(int I, int J, int K, int L);
}
