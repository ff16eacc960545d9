using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// Functions R(r) Yₗₘ about the atoms, tabulated at a mesh's quadrature points. They are the projectors or
/// the wells of pseudopotentials, or else the enrichments of the paper, §4.4. They are numbered by atom, then
/// by multiplet, then by m.
/// </summary>
internal sealed class AtomicFunctions
{
    /// <summary>A point on an atom's centre is taken to be this many bohr from it, since r divides.</summary>
    private const double LeastDistance = 1e-12;

    private readonly AtomicFunctionTable[][] tablesByPatch;

    /// <param name="quadrature">The points.</param>
    /// <param name="atoms">The atoms.</param>
    /// <param name="multipletsOf">Chooses which of an atom's functions to tabulate.</param>
    /// <param name="projection">If given, it projects the functions on each element's polynomials.</param>
    private AtomicFunctions(
        MeshQuadrature quadrature,
        IReadOnlyList<PlacedAtom> atoms,
        Func<NeutralAtom, ImmutableArray<Multiplet>> multipletsOf,
        ProjectorQuadrature? projection
    )
    {
        Quadrature = quadrature;

        List<Multiplet> functions = [];
        List<Site> sites = [];
        foreach (var (index, atom) in atoms.Index())
        {
            var multiplets = multipletsOf(atom.Kind);
            if (multiplets.IsEmpty)
                continue;

            sites.Add(new Site(index, atom.Position, multiplets, FirstFunction: functions.Count));
            foreach (var multiplet in multiplets)
                functions.AddRange(Enumerable.Repeat(multiplet, multiplet.Count));
        }

        Functions = [.. functions];
        var patches = quadrature.Patches;
        tablesByPatch = Threads.Map(patches.Count, i => TablesOn(patches[i], sites, projection));
    }

    public MeshQuadrature Quadrature { get; }

    /// <summary>The multiplet that each function belongs to.</summary>
    public ImmutableArray<Multiplet> Functions { get; }

    /// <summary>The number of functions.</summary>
    public int Count => Functions.Length;

    /// <summary>The tables of all the atoms, and their periodic images, that reach a patch.</summary>
    public AtomicFunctionTable[] this[Patch patch] => tablesByPatch[Quadrature.IndexOf(patch)];

    /// <summary>The all-electron atoms' orbitals, sampled at the points.</summary>
    public static AtomicFunctions Enrichments(MeshQuadrature quadrature, IReadOnlyList<PlacedAtom> atoms)
    {
        return new AtomicFunctions(quadrature, atoms, atom => atom.Orbitals, projection: null);
    }

    /// <summary>
    /// The pseudopotentials' projectors or wells, as <see cref="ProjectorQuadrature"/> makes them: projected
    /// on each element's polynomials, and multiplied by the points' weights.
    /// </summary>
    public static AtomicFunctions Projected(
        MeshQuadrature quadrature,
        IReadOnlyList<PlacedAtom> atoms,
        Func<NeutralAtom, ImmutableArray<Multiplet>> parts
    )
    {
        double wavenumber = atoms.Max(atom => atom.Kind.ProjectorWavenumber);
        var projection = new ProjectorQuadrature(quadrature.Mesh, wavenumber);
        return new AtomicFunctions(quadrature, atoms, parts, projection);
    }

    private AtomicFunctionTable[] TablesOn(Patch patch, List<Site> sites, ProjectorQuadrature? projection)
    {
        List<AtomicFunctionTable> tables = [];
        foreach (var site in sites)
        {
            foreach (var centre in Quadrature.Images(site.Position, patch.Element, site.Radius))
            {
                var sampledPatch = projection?.Refine(patch) ?? patch;
                var sampled = Tabulate(sampledPatch, site, centre);
                if (sampled.Points.Length > 0)
                    tables.Add(projection?.Project(patch, sampled) ?? sampled);
            }
        }

        return [.. tables];
    }

    /// <summary>The values and slopes of an atom's functions about a centre, at a patch's points.</summary>
    private AtomicFunctionTable Tabulate(Patch patch, Site site, Vec3 centre)
    {
        double radiusSquared = site.Radius * site.Radius;
        bool IsReached(int point) => (patch.Position(point) - centre).LengthSquared < radiusSquared;
        int[] points = [.. Enumerable.Range(0, patch.Count).Where(IsReached)];

        var directions = Quadrature.Mesh.Directions;
        double[][] parts = AtomicFunctionTable.NewParts(points.Length, site.FunctionCount);
        int entry = 0;
        foreach (int point in points)
        {
            var offset = patch.Position(point) - centre;
            double r = Math.Max(offset.Length, LeastDistance);
            var unit = offset / r;
            foreach (var multiplet in site.Multiplets)
            {
                var (radial, radialSlope, _) = multiplet.Radial.At(r);
                for (int m = 0; m < multiplet.Count; m++)
                {
                    // The solid harmonic S = rˡ Yₗₘ is homogeneous, so its gradient on the unit sphere gives
                    // that of Yₗₘ. Then ∇(R Yₗₘ) = (R′ − lR/r) Yₗₘ r̂ + (R/r) ∇S(r̂).
                    var (harmonic, solidGradient) = Spherical.Harmonic(multiplet.L, m, unit);
                    double outward = (radialSlope - multiplet.L * radial / r) * harmonic;
                    var gradient = outward * unit + radial / r * solidGradient;
                    parts[0][entry] = radial * harmonic;
                    parts[1][entry] = gradient.Dot(directions.A);
                    parts[2][entry] = gradient.Dot(directions.B);
                    parts[3][entry] = gradient.Dot(directions.C);
                    entry++;
                }
            }
        }

        return new AtomicFunctionTable(
            site.Atom,
            centre,
            site.FirstFunction,
            site.FunctionCount,
            points,
            parts
        );
    }

    /// <summary>
    /// An atom that has functions, and the number of its first among those of all the atoms.
    /// </summary>
    private sealed record Site(
        int Atom,
        Vec3 Position,
        ImmutableArray<Multiplet> Multiplets,
        int FirstFunction
    )
    {
        public int FunctionCount { get; } = Multiplets.Sum(multiplet => multiplet.Count);

        /// <summary>All its functions are zero beyond this radius.</summary>
        public double Radius { get; } = Multiplets.Max(multiplet => multiplet.Radial.Radius);
    }
}
