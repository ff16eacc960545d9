using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Mechanics;

namespace Dft.Numerics.Extended;

/// <summary>Where linear elasticity puts the atoms around a dislocation: the start of its relaxation, and its far field.</summary>
internal sealed class ElasticDislocation
{
    private const int Iterations = 30;

    private readonly VolterraField[] fields;
    private readonly int[] inSkeleton;

    /// <param name="crystal">The job's crystal, whose primitive cell the elasticity is for.</param>
    /// <param name="line">The dislocation.</param>
    /// <param name="elasticity">The crystal's response.</param>
    public ElasticDislocation(Crystal crystal, DislocationLine line, Elasticity elasticity)
    {
        (Line, Elasticity) = (line, elasticity);
        fields = [.. line.Sources.Select(source => Field(source.Position, source.Burgers))];
        var skeleton = PrimitiveCell.Of(crystal, 0);
        inSkeleton = [.. line.Cell.Atoms.Select(atom =>
            Site.At(skeleton, (atom.Fractional * line.Cell.Cell - crystal.Atoms[0].Fractional * crystal.Cell) * skeleton.Cell.Inverse, 1e-3)!.Value.Basis)];
    }

    public DislocationLine Line { get; }

    public Elasticity Elasticity { get; }

    public double Prelogarithm => Field(default, Line.Burgers).Prelogarithm;

    /// <summary>The force per length between two partials, times their distance. Over the fault's energy, it is the distance at which they rest.</summary>
    public double Repulsion(Vec3 partial) => (Line.Burgers - partial).Dot(Field(default, partial).Tension);

    /// <summary>Whether a site is a point of the primitive lattice, which the mesh is made of.</summary>
    public bool IsSkeletal(Site site) => inSkeleton[site.Basis] == 0;

    public Mat3 Gradient(Vec3 position) => Mat3.Sum(fields.Select(field => field.Gradient(position)));

    /// <summary>The shuffle of a site's atom in a strain, from that of the skeleton.</summary>
    public Vec3 Shuffle(Site site, Mat3 gradient) => Elasticity.ShuffleChange(gradient, inSkeleton[site.Basis]) - Elasticity.ShuffleChange(gradient, 0);

    /// <summary>The field is taken where the atom ends, x = X + u(x), so that the lattice closes across the cut. The shuffle fades within b of the core.</summary>
    public Vec3 Displacement(Site site)
    {
        Vec3 home = site.In(Line.Cell) * Line.Cell.Cell, u = default;
        for (int iteration = 0; iteration < Iterations; iteration++) u = (u + Vec3.Sum(fields.Select(field => field.Displacement(home + u, home)))) / 2;
        double square = Line.Sources.Min(source => Line.ExtendedCore.Across(home + u - source.Position).LengthSquared);
        return u + square / (square + Line.Burgers.LengthSquared) * Elasticity.ShuffleChange(Gradient(home + u), inSkeleton[site.Basis]);
    }

    private VolterraField Field(Vec3 origin, Vec3 burgers) => new(Elasticity.PiolaChange, Line.Glide, Line.Plane.Normal, origin, burgers);
}
