using Dft.Numerics.Corrector;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// Joins the atoms around point defects to the mesh of their specimen (the paper, §6.2; Tadmor, Ortiz and
/// Phillips, Phil. Mag. A, 1996). The resolved atoms, which are those with Hellmann-Feynman forces, move
/// freely, and those of them that are nodes move the continuum. Every other atom follows its element, by the
/// Cauchy-Born rule. Only the atoms of the block, on which the electrons' fields are stored, are ever listed.
/// </summary>
internal sealed class QuasiContinuum
{
    /// <summary>A position is on a site if it is this near, in units of the skeleton's vectors.</summary>
    private const double SiteTolerance = 1e-3;

    private readonly Specimen specimen;
    private readonly DefectBlock block;

    /// <summary>The resolved atoms' indices in the block. An index into this list is called a slot.</summary>
    private readonly ImmutableArray<int> resolved;

    /// <summary>Where each atom of the block lies in the mesh.</summary>
    private readonly Location[] locations;

    /// <summary>The slot of the resolved atom at each of the continuum's core nodes.</summary>
    private readonly int[] coreSlots;

    /// <summary>The elements that pull on a free node at which there is an atom.</summary>
    private readonly int[] loadedElements;

    public QuasiContinuum(
        Specimen specimen,
        DefectBlock block,
        ImmutableArray<int> resolved,
        double resolvedRadius,
        Elasticity elasticity
    )
    {
        this.specimen = specimen;
        this.block = block;
        this.resolved = resolved;

        Vec3[] cores = [.. block.Cores.Select(InSkeleton)];
        double longestCellEdge = specimen.Skeleton.Cell.RowLengths.MaxAbs;
        Mesh = new TetrahedralMesh(specimen, cores, fineRadius: resolvedRadius + longestCellEdge);
        locations = [.. block.Sites.Select(Locate)];

        var slots = Enumerable.Range(0, resolved.Length);
        coreSlots = [.. slots.Where(slot => locations[resolved[slot]].IsLatticePoint)];
        var coreNodes = coreSlots.Select(slot => Mesh.NodeAt(locations[resolved[slot]].Point.Round()));
        Mat3 farFieldCell = specimen.Skeleton.Cell * block.CellGrid.Deformation;
        Continuum = new Continuum(Mesh, farFieldCell, elasticity, [.. coreNodes]);

        // The node at a vacancy follows the nodes around it, and stands for no atom.
        var coresOnNodes = cores.Where(core => core.Remainder.MaxAbs < SiteTolerance);
        HashSet<int> defectNodes = [.. coresOnNodes.Select(core => Mesh.NodeAt(core.Round()))];
        var elements = Enumerable.Range(0, Mesh.Elements.Count);
        loadedElements = [.. elements.Where(element => PullsOnFreeAtom(Mesh.Elements[element], defectNodes))];

        int vacantNodes = defectNodes.Count(Continuum.IsFree);
        RepresentativeAtoms = resolved.Length + Mesh.Nodes.Count - coreSlots.Length - vacantNodes;
    }

    public TetrahedralMesh Mesh { get; }

    public Continuum Continuum { get; }

    /// <summary>The number of resolved atoms, and of nodes outside them.</summary>
    public long RepresentativeAtoms { get; }

    /// <summary>The nodes' displacements, with the core's replaced by those of the resolved atoms.</summary>
    /// <param name="nodes">The displacement of every node, or null if none has moved yet.</param>
    /// <param name="core">The displacement of every resolved atom.</param>
    public Vec3[] WithCore(Vec3[]? nodes, IReadOnlyList<Vec3> core)
    {
        Vec3[] moved = nodes is null ? new Vec3[Mesh.Nodes.Count] : [.. nodes];
        for (int i = 0; i < coreSlots.Length; i++)
        {
            moved[Continuum.CoreNodes[i]] = core[coreSlots[i]];
        }

        return moved;
    }

    /// <summary>
    /// Each element that pulls on a free node, with its strain and its tolerance. That is the error in stress
    /// which would make the given error in force on one of its faces.
    /// </summary>
    public IEnumerable<(int Element, Mat3 Strain, double Tolerance)> Loaded(
        Vec3[] nodes,
        double forceTolerance
    )
    {
        foreach (int element in loadedElements)
        {
            double faceArea = Math.Pow(Continuum.Volume(element), 2.0 / 3);
            yield return (element, Continuum.Strain(element, nodes), forceTolerance / faceArea);
        }
    }

    /// <summary>
    /// The largest component of strain that the Cauchy-Born rule is asked to carry. It lies at the edge of
    /// the core.
    /// </summary>
    public double EdgeStrain(Vec3[] nodes)
    {
        var strains = loadedElements.Select(element => Continuum.Strain(element, nodes).MaxAbs);
        return strains.DefaultIfEmpty().Max();
    }

    /// <summary>
    /// The energy that the elements store around displaced resolved atoms. In linear elasticity it is half
    /// the work of the forces that hold those atoms.
    /// </summary>
    public double ElasticEnergy(IReadOnlyList<Vec3> core, Elasticity elasticity)
    {
        var solves = SharedSolves.From(elasticity);
        Vec3[] nodes = Continuum.Equilibrate(WithCore(null, core), solves.Stress)
            ?? throw new CalculationException("the elements found no equilibrium around the core");
        Vec3[] forces = Continuum.Forces(nodes, solves.Stress);
        double elementsWork = Continuum.CoreNodes.Sum(node => forces[node].Dot(nodes[node]));
        return -elementsWork / 2;
    }

    /// <summary>The mesh with these displacements of its nodes, for plotting.</summary>
    public MeshSnapshot Map(Vec3[] nodes)
    {
        Vec3[] positions = [.. Mesh.Nodes.Select(FarFieldPosition)];
        int[][] corners = [.. Mesh.Elements.Select(each => new[] { each.A, each.B, each.C, each.D })];
        Mat3[] strains = [.. Mesh.Elements.Select((_, element) => Continuum.Strain(element, nodes))];
        return new MeshSnapshot(positions, nodes, corners, strains);
    }

    /// <summary>
    /// The displacement of every atom of the block, from the nodes' and the resolved atoms'.
    /// </summary>
    public Vec3[] Atoms(Vec3[] nodes, IReadOnlyList<Vec3> core, SharedSolves solves)
    {
        Vec3[] atoms = Array.ConvertAll(locations, location => FollowElement(location, nodes, solves));
        for (int slot = 0; slot < resolved.Length; slot++)
        {
            atoms[resolved[slot]] = core[slot];
        }

        return atoms;
    }

    /// <summary>
    /// An atom's displacement by the Cauchy-Born rule. The nodes are the first atom of the basis, so the
    /// shuffle is measured from that atom's.
    /// </summary>
    private Vec3 FollowElement(Location location, Vec3[] nodes, SharedSolves solves)
    {
        int element = location.Element;
        if (element < 0)
        {
            return default;
        }

        Mat3 strain = Continuum.Strain(element, nodes);
        Vec3 interpolated = Continuum.Interpolate(element, location.Point, nodes);
        Vec3 ownShuffle = solves.Shuffle(element, strain, location.Basis);
        Vec3 nodesShuffle = solves.Shuffle(element, strain, 0);
        return interpolated + ownShuffle - nodesShuffle;
    }

    private Location Locate(Site site)
    {
        // An interstitial is always resolved, and has no place in the mesh.
        if (site.IsInterstitial)
        {
            return Location.None;
        }

        if (Site.At(specimen.Skeleton, InSkeleton(site.In(block.Host)), SiteTolerance) is not { } skeletal)
        {
            return Location.None;
        }

        Vec3 point = skeletal.In(specimen.Skeleton);
        return new Location(point, skeletal.Basis, Mesh.ElementAt(point));
    }

    private bool PullsOnFreeAtom(Tetrahedron element, HashSet<int> defectNodes)
    {
        for (int corner = 0; corner < Tetrahedron.Corners; corner++)
        {
            if (Continuum.IsFree(element[corner]) && !defectNodes.Contains(element[corner]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Converts a position from units of the host's vectors to the mesh's coordinates.</summary>
    private Vec3 InSkeleton(Vec3 position)
    {
        return (position * block.Host.Cell - specimen.Origin) * specimen.Skeleton.Cell.Inverse;
    }

    private Vec3 FarFieldPosition(Int3 node)
    {
        return (specimen.Origin + node * specimen.Skeleton.Cell) * block.CellGrid.Deformation;
    }

    /// <summary>Where an atom lies in the mesh.</summary>
    /// <param name="Point">Its position, in units of the skeleton's vectors from node zero.</param>
    /// <param name="Basis">Which atom of the skeleton's basis it is.</param>
    /// <param name="Element">The element that holds it, or −1 if none does.</param>
    private readonly record struct Location(Vec3 Point, int Basis, int Element)
    {
        public static Location None => new(Point: default, Basis: -1, Element: -1);

        public bool IsLatticePoint => Basis == 0;
    }
}
