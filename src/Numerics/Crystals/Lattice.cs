namespace Dft.Numerics.Crystals;

/// <summary>
/// The geometry of a Bravais lattice, whatever basis it is given in: its short vectors, and the nearest
/// image of a point. Lattice vectors and points are in units of the given basis.
/// </summary>
internal sealed class Lattice
{
    /// <summary>Lengths that differ by less than this share count as equal.</summary>
    public const double Tolerance = LatticeReduction.LengthTolerance;

    /// <summary>The number of values that <see cref="Int3.Parity"/> takes.</summary>
    private const int Parities = 8;

    /// <summary>
    /// Short vectors are sought up to this many steps along each vector of the reduced basis.
    /// </summary>
    private const int SearchSteps = 2;

    /// <summary>
    /// A point must be outside a face of the Wigner-Seitz cell by this share to be moved. Rounding could
    /// otherwise pass a point on the face back and forth for ever.
    /// </summary>
    private const double FaceTolerance = 1e-12;

    /// <summary>Takes coordinates in the reduced basis to coordinates in the given one.</summary>
    private readonly Mat3 fromReduced;

    private readonly Mat3 toReduced;

    /// <summary>The lattice vectors whose bisecting planes bound the Wigner-Seitz cell.</summary>
    private readonly Neighbour[] neighbours;

    public Lattice(Mat3 basis)
    {
        Basis = basis;
        fromReduced = LatticeReduction.Minkowski(basis);
        toReduced = fromReduced.Inverse;

        var candidates = VectorsInReducedBlock(SearchSteps * Int3.One).ToLookup(vector => vector.Parity);
        ShortestByParity =
        [
            .. Enumerable.Range(0, Parities).Select(parity => ShortestOf(candidates[parity])),
        ];

        // The shortest vector of parity 0 is the zero vector.
        var nonzero = ShortestByParity.Skip(1).SelectMany(vectors => vectors);
        neighbours = [.. nonzero.Select(vector => new Neighbour(vector, vector * basis))];
        ShortestLength = neighbours.Min(neighbour => neighbour.Cartesian.Length);
    }

    public Mat3 Basis { get; }

    /// <summary>A basis of the shortest vectors. It is the given basis if that has them already.</summary>
    public Mat3 ReducedBasis => fromReduced * Basis;

    /// <summary>The length of the shortest lattice vector other than zero.</summary>
    public double ShortestLength { get; }

    /// <summary>
    /// For each <see cref="Int3.Parity"/>, the shortest vectors that have it. By Voronoi's theorem they bound
    /// the Wigner-Seitz cell. Every symmetry of the lattice permutes them.
    /// </summary>
    public ImmutableArray<ImmutableArray<Int3>> ShortestByParity { get; }

    /// <summary>How many basis vectors a ball of this radius reaches along each axis.</summary>
    public static Vec3 Reach(Mat3 basis, double radius) => radius * basis.Dual.RowLengths;

    /// <summary>The Cartesian length of a lattice vector.</summary>
    public double Length(Int3 vector) => (vector * Basis).Length;

    /// <summary>The Cartesian distance from a point to the nearest lattice point.</summary>
    public double Distance(Vec3 fractional) => (NearestImage(fractional) * Basis).Length;

    /// <summary>The image of a point that is nearest the origin: the one in the Wigner-Seitz cell.</summary>
    public Vec3 NearestImage(Vec3 fractional)
    {
        // Rounding in the reduced basis comes close. Then the point steps across any face that it is outside.
        Int3 reducedSteps = (fractional * toReduced).Round();
        var image = fractional - (reducedSteps * fromReduced).Round();
        var position = image * Basis;
        bool hasMoved = true;
        while (hasMoved)
        {
            hasMoved = false;
            foreach (var (vector, cartesian) in neighbours)
            {
                bool isInside = 2 * position.Dot(cartesian) <= cartesian.LengthSquared * (1 + FaceTolerance);
                if (isInside)
                    continue;

                image -= vector;
                position -= cartesian;
                hasMoved = true;
            }
        }

        return image;
    }

    /// <summary>The lattice vectors that are no longer than a radius, zero included.</summary>
    public IEnumerable<Int3> VectorsWithin(double radius)
    {
        var reach = Reach(ReducedBasis, radius).Floor();
        return VectorsInReducedBlock(reach).Where(vector => Length(vector) <= radius);
    }

    /// <summary>The lattice vectors whose coordinates in the reduced basis lie within ±reach.</summary>
    private IEnumerable<Int3> VectorsInReducedBlock(Int3 reach) =>
        Int3.Between(-reach, reach).Select(steps => (steps * fromReduced).Round());

    private ImmutableArray<Int3> ShortestOf(IEnumerable<Int3> vectors)
    {
        double shortest = vectors.Min(Length);
        return [.. vectors.Where(vector => Length(vector) <= shortest * (1 + Tolerance))];
    }

    private readonly record struct Neighbour(Int3 Vector, Vec3 Cartesian);
}
