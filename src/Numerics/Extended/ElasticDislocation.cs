using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Mechanics;

namespace Dft.Numerics.Extended;

/// <summary>
/// Where anisotropic linear elasticity puts the atoms around a dislocation. This is the start of its
/// relaxation, and its far field (docs/method.md, "Dislocations and faults").
/// </summary>
internal sealed class ElasticDislocation
{
    /// <summary>The number of damped fixed-point iterations that solve x = X + u(x) for an atom.</summary>
    private const int Iterations = 30;

    /// <summary>A position is on a site if it is this near, in units of the primitive vectors.</summary>
    private const double SiteTolerance = 1e-3;

    /// <summary>The field of the whole dislocation, or of each of its partials.</summary>
    private readonly VolterraField[] fields;

    /// <summary>For each atom of the line's cell, which atom of the primitive cell it is.</summary>
    private readonly int[] primitiveBasis;

    /// <param name="crystal">The job's crystal, whose primitive cell the elasticity is for.</param>
    /// <param name="line">The dislocation.</param>
    /// <param name="elasticity">The crystal's response to strain.</param>
    public ElasticDislocation(Crystal crystal, DislocationLine line, Elasticity elasticity)
    {
        Line = line;
        Elasticity = elasticity;
        fields = [.. line.Sources.Select(source => FieldOf(source.Position, source.Burgers))];

        Crystal primitive = PrimitiveCell.Of(crystal, 0);
        Vec3 firstAtom = crystal.Atoms[0].Fractional * crystal.Cell;
        primitiveBasis = new int[line.Cell.Atoms.Length];
        for (int atom = 0; atom < primitiveBasis.Length; atom++)
        {
            Vec3 position = line.Cell.Atoms[atom].Fractional * line.Cell.Cell - firstAtom;
            Site? site = Site.At(primitive, position * primitive.Cell.Inverse, SiteTolerance);
            primitiveBasis[atom] = site!.Value.Basis;
        }
    }

    public DislocationLine Line { get; }

    public Elasticity Elasticity { get; }

    /// <summary>K, such that the energy per length between two distant radii is K ln(R/r).</summary>
    public double Prelogarithm => FieldOf(origin: default, Line.Burgers).Prelogarithm;

    /// <summary>
    /// The force per length between two partials, times their distance. Divided by the energy of the fault
    /// between them, it is the distance at which they rest.
    /// </summary>
    public double Repulsion(Vec3 partial)
    {
        Vec3 otherPartial = Line.Burgers - partial;
        return otherPartial.Dot(FieldOf(origin: default, partial).Tension);
    }

    /// <summary>
    /// Whether a site is a point of the primitive lattice, and so may be a node of the mesh.
    /// </summary>
    public bool IsSkeletal(Site site) => primitiveBasis[site.Basis] == 0;

    /// <summary>The gradient ∂ᵢuⱼ of the elastic displacement at a position.</summary>
    public Mat3 Gradient(Vec3 position)
    {
        Mat3 gradient = default;
        foreach (VolterraField field in fields)
        {
            gradient += field.Gradient(position);
        }

        return gradient;
    }

    /// <summary>
    /// How far a displacement gradient moves a site's atom inside its cell, relative to the atom on the
    /// lattice point.
    /// </summary>
    public Vec3 Shuffle(Site site, Mat3 gradient)
    {
        Vec3 ownShuffle = Elasticity.ShuffleChange(gradient, primitiveBasis[site.Basis]);
        return ownShuffle - Elasticity.ShuffleChange(gradient, 0);
    }

    /// <summary>
    /// The displacement of the atom whose site is X. The field u is taken where the atom ends,
    /// x = X + u(x), so that the lattice closes across the cut. The atom's shuffle is added with the weight
    /// r²/(r² + b²), at a distance r from the nearest source, so that it fades within b of the core.
    /// </summary>
    public Vec3 Displacement(Site site)
    {
        Vec3 perfect = Line.PerfectPosition(site);
        Vec3 displacement = default;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            displacement = (displacement + FieldAt(perfect + displacement, perfect)) / 2;
        }

        Vec3 position = perfect + displacement;
        double distanceSquared = Line.Sources.Min(source =>
            Line.ExtendedCore.Across(position - source.Position).LengthSquared
        );
        double weight = distanceSquared / (distanceSquared + Line.Burgers.LengthSquared);
        Vec3 shuffle = Elasticity.ShuffleChange(Gradient(position), primitiveBasis[site.Basis]);
        return displacement + weight * shuffle;
    }

    /// <summary>The elastic displacement at a position, for an atom that came from a site.</summary>
    private Vec3 FieldAt(Vec3 position, Vec3 site)
    {
        Vec3 displacement = default;
        foreach (VolterraField field in fields)
        {
            displacement += field.Displacement(position, site);
        }

        return displacement;
    }

    private VolterraField FieldOf(Vec3 origin, Vec3 burgers)
    {
        return new VolterraField(Elasticity.PiolaChange, Line.Glide, Line.Plane.Normal, origin, burgers);
    }
}
