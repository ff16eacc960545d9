namespace Dft.Numerics.Crystals;

/// <summary>The geometry of a Bravais lattice, whatever basis it is given in: short vectors and nearest images.</summary>
internal sealed class Lattice
{
    /// <summary>Lengths that differ by less than this share count as equal.</summary>
    public const double Tolerance = 1e-6;

    private readonly Mat3 fromReduced;
    private readonly Mat3 toReduced;
    private readonly (Int3 Vector, Vec3 Cartesian)[] walls;

    public Lattice(Mat3 basis)
    {
        Basis = basis;
        fromReduced = Reduce(basis);
        toReduced = fromReduced.Inverse;
        var near = Int3.Between(-2 * Int3.One, 2 * Int3.One).Select(n => (n * fromReduced).Round()).ToLookup(n => n.Parity);
        ShortestByParity = [.. Enumerable.Range(0, 8).Select(parity =>
        {
            double shortest = near[parity].Min(Length);
            return near[parity].Where(n => Length(n) <= shortest * (1 + Tolerance)).ToImmutableArray();
        })];
        walls = [.. ShortestByParity.Skip(1).SelectMany(vectors => vectors).Select(n => (n, n * basis))];
        ShortestLength = walls.Min(wall => wall.Cartesian.Length);
    }

    public Mat3 Basis { get; }

    /// <summary>A basis of the shortest vectors. It is the given one if that has them already.</summary>
    public Mat3 ReducedBasis => fromReduced * Basis;

    public double ShortestLength { get; }

    /// <summary>
    /// For each <see cref="Int3.Parity"/>, the shortest vectors that have it. They bound the Wigner-Seitz cell,
    /// and every symmetry of the lattice permutes them.
    /// </summary>
    public ImmutableArray<ImmutableArray<Int3>> ShortestByParity { get; }

    /// <summary>How many basis vectors a ball of this radius reaches along each axis.</summary>
    public static Vec3 Reach(Mat3 basis, double radius) => radius * basis.Dual.RowLengths;

    /// <summary>The six ways to choose two of four vectors, each with the other two.</summary>
    public static ImmutableArray<(int I, int J, int K, int L)> Pairs { get; } = [(0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 1, 2), (1, 2, 0, 3), (1, 3, 0, 2), (2, 3, 0, 1)];

    /// <summary>Selling's reduction: a basis of the same lattice whose three vectors, and minus their sum, meet at no acute angle.</summary>
    public static Mat3 Obtuse(Mat3 basis)
    {
        var reduced = Reduce(basis) * basis;
        Vec3[] b = [reduced.A, reduced.B, reduced.C, -(reduced.A + reduced.B + reduced.C)];
        while (Pairs.Where(p => b[p.I].Dot(b[p.J]) > 1e-9 * b[p.I].LengthSquared).ToArray() is [var (i, _, k, l), ..])
            (b[i], b[k], b[l]) = (-b[i], b[k] + b[i], b[l] + b[i]);
        return new(b[0], b[1], b[2]);
    }

    public double Length(Int3 vector) => (vector * Basis).Length;

    public double Distance(Vec3 fractional) => (NearestImage(fractional) * Basis).Length;

    /// <summary>The image of a point that is nearest the origin, in units of the basis.</summary>
    public Vec3 NearestImage(Vec3 fractional)
    {
        var image = fractional - ((fractional * toReduced).Round() * fromReduced).Round();
        var position = image * Basis;
        for (bool moved = true; moved;)
        {
            moved = false;
            foreach (var (vector, cartesian) in walls)
            {
                if (2 * position.Dot(cartesian) <= cartesian.LengthSquared * (1 + 1e-12)) continue;
                (image, position, moved) = (image - vector, position - cartesian, true);
            }
        }

        return image;
    }

    /// <summary>The lattice vectors no longer than a radius, zero included.</summary>
    public IEnumerable<Int3> VectorsWithin(double radius)
    {
        var reach = Reach(ReducedBasis, radius).Floor();
        return Int3.Between(-reach, reach).Select(n => (n * fromReduced).Round()).Where(n => Length(n) <= radius);
    }

    /// <summary>Minkowski's reduction: shortens each vector by the other two until none can be. Returns the change of basis.</summary>
    private static Mat3 Reduce(Mat3 basis)
    {
        Vec3[] rows = [Mat3.Identity.A, Mat3.Identity.B, Mat3.Identity.C];
        for (int i = 0, settled = 0; settled < 3; i = (i + 1) % 3)
        {
            Vec3 own = rows[i], b = rows[(i + 1) % 3], c = rows[(i + 2) % 3];
            var best = new[] { b, c, b + c, b - c }
                .Select(other => own - Math.Round((own * basis).Dot(other * basis) / (other * basis).LengthSquared) * other)
                .MinBy(row => (row * basis).Length);
            bool shorter = (best * basis).Length < (own * basis).Length * (1 - Tolerance);
            (rows[i], settled) = shorter ? (best, 0) : (own, settled + 1);
        }

        return new(rows[0], rows[1], rows[2]);
    }
}
