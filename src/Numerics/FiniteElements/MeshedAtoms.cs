using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// Atoms on a mesh. With pseudopotentials alone the mass is diagonal, and every integral is taken on the nodes. A bare nucleus
/// needs exact integrals: 1/r has no value at its node, and an enrichment is orthogonal to the elements only if their mass is exact.
/// </summary>
internal sealed class MeshedAtoms
{
    public MeshedAtoms(Crystal crystal, FiniteElementSettings settings, Functional functional)
    {
        Singularity[] nuclei = [.. crystal.Atoms.Where(atom => atom.Ion.IsAllElectron).Select(atom => new Singularity(atom.Fractional * crystal.Cell, atom.Ion.Valence))];
        Mesh = new(crystal.Cell, [.. Enumerable.Range(0, 3).Select(axis => settings.BreaksFor(crystal, axis))], settings.Order, !settings.Isolated, diagonalMass: nuclei.Length == 0);
        Quadrature = new(Mesh, nuclei);
        var kinds = crystal.Atoms.Zip(settings.Sites).GroupBy(pair => pair.First.Ion, pair => pair.Second).ToDictionary(
            sites => sites.Key, sites => new NeutralAtom(sites.Key, functional, sites.Max(site => Math.PI * settings.Order / settings.EdgesAt(site).Times(crystal.Cell.RowLengths).MaxAbs)));
        (Crystal, Atoms) = (crystal, [.. crystal.Atoms.Select(atom => new PlacedAtom(kinds[atom.Ion], atom.Fractional * crystal.Cell))]);
        Projectors = AtomicFunctions.Projected(Quadrature, Atoms, atom => atom.Projectors);
        Wells = AtomicFunctions.Projected(Quadrature, Atoms, atom => atom.Well);
        Enrichments = AtomicFunctions.Enrichments(Quadrature, settings.Enriched ? Atoms : []);
    }

    /// <summary>Is shown an atom, a point's number in a field, the vector from the atom to the point, and its length.</summary>
    public delegate void Visitor<in T>(T gathered, int atom, int point, Vec3 offset, double distance);

    public Crystal Crystal { get; }

    public ImmutableArray<PlacedAtom> Atoms { get; }

    public SpectralMesh Mesh { get; }

    public MeshQuadrature Quadrature { get; }

    public AtomicFunctions Projectors { get; }

    public AtomicFunctions Wells { get; }

    public AtomicFunctions Enrichments { get; }

    /// <summary>Visits every point within each atom's radius of each of its images, and gives what each slab of the mesh gathered.</summary>
    public T[] Around<T>(Func<int, double> radius, Func<T> start, Visitor<T> visit) => Quadrature.Sweep(withSlopes: false, start, (patch, _, gathered) =>
    {
        Vec3[]? positions = null;
        for (int atom = 0; atom < Atoms.Length; atom++)
        {
            double reach = radius(atom);
            foreach (var centre in Quadrature.Images(Atoms[atom].Position, patch.Element, reach))
            {
                positions ??= [.. Enumerable.Range(0, patch.Count).Select(patch.Position)];
                for (int i = 0; i < positions.Length; i++)
                {
                    var offset = positions[i] - centre;
                    if (offset.LengthSquared < reach * reach) visit(gathered, atom, patch.Offset + i, offset, Math.Max(offset.Length, 1e-12));
                }
            }
        }
    });

    /// <summary>Each atom with each other one, or image, whose cloud overlaps its own; and the vector to that one.</summary>
    public IEnumerable<(int Atom, int Other, Vec3 Vector)> Pairs()
    {
        var lattice = new Lattice(Crystal.Cell);
        double reach = 2 * Atoms.Max(atom => atom.Kind.Cloud.Radius);
        Int3[] images = Mesh.Periodic ? [.. lattice.VectorsWithin(reach + Crystal.Cell.RowLengths.Dot(Int3.One) / 2)] : [default];
        return from a in Enumerable.Range(0, Atoms.Length)
               from b in Enumerable.Range(0, Atoms.Length)
               let apart = Crystal.Atoms[b].Fractional - Crystal.Atoms[a].Fractional
               from image in images
               let vector = ((Mesh.Periodic ? apart.Remainder : apart) + image) * Crystal.Cell
               where (a != b || image != default) && vector.Length < Atoms[a].Kind.Cloud.Radius + Atoms[b].Kind.Cloud.Radius
               select (a, b, vector);
    }
}
