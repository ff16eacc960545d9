using Dft.Numerics.Corrector;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// Joins a defect's atoms to the mesh of its specimen. The resolved atoms are free, and those of them that are nodes move the
/// continuum. Every other atom follows its element, by the Cauchy-Born rule. Nothing is stored for atoms outside the block.
/// </summary>
internal sealed class QuasiContinuum
{
    private readonly ImmutableArray<int> resolved;
    private readonly (Vec3 Point, int Basis, int Element)[] places;
    private readonly int[] coreSlots;
    private readonly int[] loaded;
    private readonly Func<Int3, Vec3> place;

    public QuasiContinuum(Specimen specimen, DefectCell block, ImmutableArray<int> resolved, double resolvedRadius, Elasticity elasticity)
    {
        (this.resolved, place) = (resolved, node => (specimen.Origin + node * specimen.Skeleton.Cell) * block.CellGrid.Deformation);
        Vec3 InSkeleton(Vec3 position) => (position * block.Host.Cell - specimen.Origin) * specimen.Skeleton.Cell.Inverse;
        Mesh = new(specimen, [.. block.Cores.Select(InSkeleton)], resolvedRadius + specimen.Skeleton.Cell.RowLengths.MaxAbs);

        // An interstitial is always resolved, and has no place in the mesh.
        places = [.. block.Sites.Select(site => site.IsInterstitial ? null : Site.At(specimen.Skeleton, InSkeleton(site.In(block.Host)), 1e-3))
            .Select(site => site is { } own ? (own.In(specimen.Skeleton), own.Basis, Mesh.ElementAt(own.In(specimen.Skeleton))) : (default, -1, -1))];
        coreSlots = [.. Enumerable.Range(0, resolved.Length).Where(slot => places[resolved[slot]].Basis == 0)];
        Continuum = new(Mesh, specimen.Skeleton.Cell * block.CellGrid.Deformation, elasticity, [.. coreSlots.Select(slot => Mesh.NodeAt(places[resolved[slot]].Point.Round()))]);

        // A vacant node follows the nodes around it, and stands for no atom.
        var vacant = block.Cores.Select(InSkeleton).Where(core => core.Remainder.MaxAbs < 1e-3).Select(core => Mesh.NodeAt(core.Round())).ToHashSet();
        loaded = [.. Enumerable.Range(0, Mesh.Elements.Count).Where(e => Enumerable.Range(0, 4).Any(a => Continuum.IsFree(Mesh.Elements[e][a]) && !vacant.Contains(Mesh.Elements[e][a])))];
        RepresentativeAtoms = resolved.Length + Mesh.Nodes.Count - coreSlots.Length - vacant.Count(Continuum.IsFree);
    }

    public TetrahedralMesh Mesh { get; }

    public Continuum Continuum { get; }

    /// <summary>The resolved atoms, and the nodes outside them.</summary>
    public long RepresentativeAtoms { get; }

    /// <summary>The nodes' displacements, with the core's replaced by those of the resolved atoms.</summary>
    public Vec3[] WithCore(Vec3[]? nodes, IReadOnlyList<Vec3> core)
    {
        Vec3[] moved = nodes is null ? new Vec3[Mesh.Nodes.Count] : [.. nodes];
        for (int i = 0; i < coreSlots.Length; i++) moved[Continuum.CoreNodes[i]] = core[coreSlots[i]];
        return moved;
    }

    /// <summary>Each element that pulls on a free node, its strain, and the error in stress that would make a given error in force on a face of it.</summary>
    public IEnumerable<(int Element, Mat3 Strain, double Tolerance)> Loaded(Vec3[] nodes, double forceTolerance) =>
        loaded.Select(e => (e, Continuum.Strain(e, nodes), forceTolerance / Math.Pow(Continuum.Volume(e), 2.0 / 3)));

    /// <summary>The largest strain component that the Cauchy-Born rule is asked to carry. It lies at the edge of the core.</summary>
    public double EdgeStrain(Vec3[] nodes) => loaded.Select(e => Continuum.Strain(e, nodes).MaxAbs).DefaultIfEmpty().Max();

    /// <summary>The energy that the elements store around a core, in linear elasticity: half the work of the forces that hold it.</summary>
    public double ElasticEnergy(IReadOnlyList<Vec3> core, Elasticity elasticity)
    {
        var solves = SharedSolves.From(elasticity);
        var nodes = Continuum.Balance(WithCore(null, core), solves.Stress) ?? throw new CalculationException("the elements found no equilibrium around the core");
        var forces = Continuum.Forces(nodes, solves.Stress);
        return -Continuum.CoreNodes.Sum(node => forces[node].Dot(nodes[node])) / 2;
    }

    public MeshMap Map(Vec3[] nodes) => new(
        [.. Mesh.Nodes.Select(place)], nodes, [.. Mesh.Elements.Select(e => new[] { e.A, e.B, e.C, e.D })], [.. Mesh.Elements.Select((_, e) => Continuum.Strain(e, nodes))]);

    /// <summary>The displacement of every atom of the block.</summary>
    public Vec3[] Atoms(Vec3[] nodes, IReadOnlyList<Vec3> core, SharedSolves solves)
    {
        var atoms = Array.ConvertAll(places, place =>
        {
            var (point, basis, element) = place;
            if (element < 0) return default;
            var strain = Continuum.Strain(element, nodes);
            return Continuum.Interpolate(element, point, nodes) + solves.Shuffle(element, strain, basis) - solves.Shuffle(element, strain, 0);
        });
        for (int slot = 0; slot < resolved.Length; slot++) atoms[resolved[slot]] = core[slot];
        return atoms;
    }
}
