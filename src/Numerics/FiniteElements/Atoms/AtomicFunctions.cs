using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>A neutral atom at a Cartesian position.</summary>
internal readonly record struct PlacedAtom(NeutralAtom Kind, Vec3 Position);

/// <summary>Functions R(r) Yₗₘ about the atoms, tabulated at a mesh's quadrature points: projectors, wells or enrichments.</summary>
internal sealed class AtomicFunctions
{
    private readonly Footprint[][] byPatch;

    private AtomicFunctions(
        MeshQuadrature quadrature, IReadOnlyList<PlacedAtom> atoms, Func<NeutralAtom, ImmutableArray<Multiplet>> multiplets,
        Func<Patch, Footprint, Footprint> finish, Func<Patch, Patch> rule)
    {
        Quadrature = quadrature;
        Functions = [.. atoms.SelectMany(atom => multiplets(atom.Kind)).SelectMany(multiplet => Enumerable.Repeat(multiplet, multiplet.Count))];
        var firsts = new int[atoms.Count + 1];
        for (int a = 0; a < atoms.Count; a++) firsts[a + 1] = firsts[a] + multiplets(atoms[a].Kind).Sum(multiplet => multiplet.Count);
        byPatch = Threads.Map(quadrature.Patches.Count, p => (
            from a in Enumerable.Range(0, atoms.Count)
            let own = multiplets(atoms[a].Kind)
            where !own.IsEmpty
            let patch = quadrature.Patches[p]
            from centre in quadrature.Images(atoms[a].Position, patch.Element, own.Max(multiplet => multiplet.Radial.Radius))
            let footprint = Tabulate(rule(patch), quadrature.Mesh.Directions, own, a, centre, firsts[a])
            where footprint.Points.Length > 0
            select finish(patch, footprint)).ToArray());
    }

    public MeshQuadrature Quadrature { get; }

    /// <summary>The multiplet of each function.</summary>
    public ImmutableArray<Multiplet> Functions { get; }

    public int Count => Functions.Length;

    public Footprint[] this[Patch patch] => byPatch[Quadrature.IndexOf(patch)];

    public static AtomicFunctions Enrichments(MeshQuadrature quadrature, IReadOnlyList<PlacedAtom> atoms) =>
        new(quadrature, atoms, atom => atom.Orbitals, (_, footprint) => footprint, patch => patch);

    /// <summary>Parts of the pseudopotentials, times the points' weights, as <see cref="ProjectorQuadrature"/> makes them.</summary>
    public static AtomicFunctions Projected(MeshQuadrature quadrature, IReadOnlyList<PlacedAtom> atoms, Func<NeutralAtom, ImmutableArray<Multiplet>> parts)
    {
        var fine = new ProjectorQuadrature(quadrature.Mesh, atoms.Max(atom => atom.Kind.ProjectorWavenumber));
        return new(quadrature, atoms, parts, fine.Gather, fine.Refine);
    }

    private static Footprint Tabulate(Patch patch, Mat3 directions, ImmutableArray<Multiplet> multiplets, int atom, Vec3 centre, int first)
    {
        var (radius, count, at) = (multiplets.Max(multiplet => multiplet.Radial.Radius), multiplets.Sum(multiplet => multiplet.Count), 0);
        int[] points = [.. Enumerable.Range(0, patch.Count).Where(point => (patch.Position(point) - centre).LengthSquared < radius * radius)];
        double[][] parts = [.. Enumerable.Range(0, 4).Select(_ => new double[points.Length * count])];
        foreach (int point in points)
        {
            var offset = patch.Position(point) - centre;
            double r = Math.Max(offset.Length, 1e-12);
            var unit = offset / r;
            foreach (var multiplet in multiplets)
            {
                var (radial, slope, _) = multiplet.Radial.At(r);
                for (int m = 0; m < multiplet.Count; m++, at++)
                {
                    // A solid harmonic is homogeneous, so its gradient on the unit sphere gives that of Yₗₘ.
                    var (harmonic, turn) = Spherical.Harmonic(multiplet.L, m, unit);
                    var gradient = (slope - multiplet.L * radial / r) * harmonic * unit + radial / r * turn;
                    (parts[0][at], parts[1][at], parts[2][at], parts[3][at]) = (radial * harmonic, gradient.Dot(directions.A), gradient.Dot(directions.B), gradient.Dot(directions.C));
                }
            }
        }

        return new(atom, centre, first, count, points, parts);
    }
}
