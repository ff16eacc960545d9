using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// The system in which the electrons move: the atoms, their mesh, and the atoms' functions at its quadrature
/// points. None of it changes during a self-consistency loop.
/// </summary>
/// <remarks>
/// With pseudopotentials alone the mass matrix is diagonal, and every integral is taken on the nodes (the
/// paper, §4.1). A bare nucleus needs exact integrals: 1/r has no value at its node, and an enrichment is
/// orthogonal to the elements only if their mass matrix is exact.
/// </remarks>
internal sealed class MeshedAtoms
{
    /// <summary>A point is taken to be at least this far from an atom, so that 1/r is finite.</summary>
    private const double LeastDistance = 1e-12;

    public MeshedAtoms(Crystal crystal, FiniteElementSettings settings, Functional functional)
    {
        Crystal = crystal;
        Vec3 PositionOf(Atom atom) => atom.Fractional * crystal.Cell;
        BareNucleus NucleusOf(Atom atom) => new BareNucleus(PositionOf(atom), atom.Ion.Valence);

        BareNucleus[] nuclei = [.. crystal.Atoms.Where(atom => atom.Ion.IsAllElectron).Select(NucleusOf)];
        Mesh = new SpectralMesh(
            crystal.Cell,
            [.. Enumerable.Range(0, 3).Select(axis => settings.BreaksFor(crystal, axis))],
            settings.Order,
            periodic: !settings.Isolated,
            diagonalMass: nuclei.Length == 0
        );
        Quadrature = new MeshQuadrature(Mesh, nuclei);

        Dictionary<Ion, NeutralAtom> kinds = NeutralAtoms(crystal, settings, functional);
        Atoms = [.. crystal.Atoms.Select(atom => new PlacedAtom(kinds[atom.Ion], PositionOf(atom)))];
        Projectors = AtomicFunctions.Projected(Quadrature, Atoms, atom => atom.Projectors);
        Wells = AtomicFunctions.Projected(Quadrature, Atoms, atom => atom.Well);
        Enrichments = AtomicFunctions.Enrichments(Quadrature, settings.Enriched ? Atoms : []);
    }

    /// <summary>Is shown one quadrature point near one atom.</summary>
    /// <param name="accumulator">The accumulator of the slab of elements that holds the point.</param>
    /// <param name="atom">The atom's index.</param>
    /// <param name="point">The point's index in a field.</param>
    /// <param name="offset">The vector to the point from the atom, or from its periodic image.</param>
    /// <param name="distance">The length of that vector, but never zero.</param>
    public delegate void PointVisitor<in T>(T accumulator, int atom, int point, Vec3 offset, double distance);

    public Crystal Crystal { get; }

    public ImmutableArray<PlacedAtom> Atoms { get; }

    public SpectralMesh Mesh { get; }

    public MeshQuadrature Quadrature { get; }

    /// <summary>The projectors of the non-local pseudopotentials, times the quadrature weights.</summary>
    public AtomicFunctions Projectors { get; }

    /// <summary>The short waves of the local pseudopotentials, times the quadrature weights.</summary>
    public AtomicFunctions Wells { get; }

    /// <summary>The orbitals of the free all-electron atoms, if the basis is enriched with them.</summary>
    public AtomicFunctions Enrichments { get; }

    /// <summary>Visits every quadrature point near each atom, or near any of its periodic images.</summary>
    /// <param name="radiusOf">How near, for each atom.</param>
    /// <param name="newAccumulator">Makes an accumulator for each slab of elements.</param>
    /// <param name="visit">Is called for different slabs on different threads.</param>
    /// <returns>The accumulators.</returns>
    public T[] VisitPointsNearAtoms<T>(
        Func<int, double> radiusOf,
        Func<T> newAccumulator,
        PointVisitor<T> visit
    )
    {
        void VisitPatch(Patch patch, PatchField scratch, T accumulator)
        {
            Vec3[]? positions = null;
            for (int atom = 0; atom < Atoms.Length; atom++)
            {
                double radius = radiusOf(atom);
                foreach (Vec3 centre in Quadrature.Images(Atoms[atom].Position, patch.Element, radius))
                {
                    positions ??= [.. Enumerable.Range(0, patch.Count).Select(patch.Position)];
                    for (int i = 0; i < positions.Length; i++)
                    {
                        Vec3 offset = positions[i] - centre;
                        if (offset.LengthSquared < radius * radius)
                        {
                            double distance = Math.Max(offset.Length, LeastDistance);
                            visit(accumulator, atom, patch.Offset + i, offset, distance);
                        }
                    }
                }
            }
        }

        return Quadrature.Sweep(withSlopes: false, newAccumulator, VisitPatch);
    }

    /// <summary>
    /// Each atom with each other atom, or periodic image, whose electron cloud overlaps its own. Every pair
    /// comes twice, once in each order.
    /// </summary>
    public IEnumerable<AtomPair> OverlappingPairs()
    {
        Int3[] translations = Mesh.Periodic ? TranslationsInReach() : [default];
        for (int atom = 0; atom < Atoms.Length; atom++)
        {
            for (int other = 0; other < Atoms.Length; other++)
            {
                double reach = Atoms[atom].Kind.Cloud.Radius + Atoms[other].Kind.Cloud.Radius;
                Vec3 fractional = Crystal.Atoms[other].Fractional - Crystal.Atoms[atom].Fractional;
                if (Mesh.Periodic)
                    fractional = fractional.Remainder;

                foreach (Int3 translation in translations)
                {
                    bool isItself = atom == other && translation == default;
                    Vec3 separation = (fractional + translation) * Crystal.Cell;
                    if (!isItself && separation.Length < reach)
                        yield return new AtomPair(atom, other, separation);
                }
            }
        }
    }

    /// <summary>The repulsion of a pair's point ions, less that of their clouds, at some distance.</summary>
    public double Repulsion(AtomPair pair, double distance) =>
        Atoms[pair.Atom].Kind.Repulsion(Atoms[pair.Other].Kind, distance);

    /// <summary>One neutral atom for each species, made for the finest mesh at any of its sites.</summary>
    private static Dictionary<Ion, NeutralAtom> NeutralAtoms(
        Crystal crystal,
        FiniteElementSettings settings,
        Functional functional
    )
    {
        double LargestWavenumberAt(Vec3 site)
        {
            double longestEdge = settings.EdgesAt(site).Times(crystal.Cell.RowLengths).MaxAbs;
            return Math.PI * settings.Order / longestEdge;
        }

        var atoms = crystal.Atoms.Zip(settings.Sites, (atom, site) => (atom.Ion, Site: site));
        var sitesBySpecies = atoms.GroupBy(atom => atom.Ion, atom => atom.Site);
        return sitesBySpecies.ToDictionary(
            sites => sites.Key,
            sites => new NeutralAtom(sites.Key, functional, sites.Max(LargestWavenumberAt))
        );
    }

    /// <summary>The lattice vectors that can bring two clouds to overlap, from within half a cell.</summary>
    private Int3[] TranslationsInReach()
    {
        double cloudDiameter = 2 * Atoms.Max(atom => atom.Kind.Cloud.Radius);
        double halfCell = Crystal.Cell.RowLengths.Dot(Int3.One) / 2;
        return [.. new Lattice(Crystal.Cell).VectorsWithin(cloudDiameter + halfCell)];
    }

    /// <param name="Atom">The index of one atom.</param>
    /// <param name="Other">The index of the other.</param>
    /// <param name="Separation">The vector from the first to the other, or to its periodic image.</param>
    public readonly record struct AtomPair(int Atom, int Other, Vec3 Separation);
}
