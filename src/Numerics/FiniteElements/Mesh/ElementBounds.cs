namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// The parallelepiped that one element fills, and where Cartesian points lie relative to it.
/// </summary>
internal readonly struct ElementBounds
{
    private readonly SpectralMesh mesh;

    /// <summary>The lowest coordinate along each of the mesh's axes, in bohr.</summary>
    private readonly Vec3 corner;

    public ElementBounds(SpectralMesh mesh, Int3 element)
    {
        this.mesh = mesh;
        corner = Vec3.Of(axis => mesh.Axes[axis].Breaks[element[axis]]);
        Edges = Vec3.Of(axis => mesh.Axes[axis].Length(element[axis]));
    }

    /// <summary>The length of the edge along each axis, in bohr.</summary>
    public Vec3 Edges { get; }

    public double LongestEdge => Edges.MaxAbs;

    /// <summary>A point's coordinates from the corner, as fractions of the edges.</summary>
    public Vec3 Fractions(Vec3 position) => FromCorner(position).Over(Edges);

    /// <summary>
    /// How far a point lies outside the element, measured along each axis. Inside it is zero.
    /// </summary>
    public Vec3 GapsAlongAxes(Vec3 position)
    {
        static double Gap(double coordinate, double edge) =>
            Math.Max(0, Math.Max(-coordinate, coordinate - edge));

        var (x, y, z) = FromCorner(position);
        return new Vec3(Gap(x, Edges.X), Gap(y, Edges.Y), Gap(z, Edges.Z));
    }

    /// <summary>The same gaps, measured at right angles to each pair of faces.</summary>
    public Vec3 GapsFromFaces(Vec3 position) => GapsAlongAxes(position).Over(mesh.Dual.RowLengths);

    /// <summary>
    /// The periodic images of a point that may lie within a radius of the element. None that does is missed.
    /// If the mesh is not periodic, the only candidate is the point itself.
    /// </summary>
    public IEnumerable<Vec3> ImagesWithin(Vec3 position, double radius)
    {
        foreach (var translation in CandidateTranslations(position, radius))
        {
            var image = position + translation * mesh.Cell;
            var gaps = GapsFromFaces(image);

            // In a skew cell the gaps are not perpendicular, and the largest bounds the distance from below.
            double leastDistance = mesh.IsSkew ? gaps.MaxAbs : gaps.Length;
            if (leastDistance < radius)
                yield return image;
        }
    }

    /// <summary>The lattice translations that bring a point within a radius of every pair of faces.</summary>
    private IEnumerable<Int3> CandidateTranslations(Vec3 position, double radius)
    {
        if (!mesh.Periodic)
            return [default];

        var coordinates = position * mesh.Dual.Transpose;
        var periods = mesh.Cell.RowLengths;
        var reach = radius * mesh.Dual.RowLengths;
        var lowest = (corner - reach - coordinates).Over(periods).Ceiling();
        var highest = (corner + Edges + reach - coordinates).Over(periods).Floor();
        return Int3.Between(lowest, highest);
    }

    private Vec3 FromCorner(Vec3 position) => position * mesh.Dual.Transpose - corner;
}
