using Dft.Numerics.Corrector;
using Dft.Numerics.Mechanics;

namespace Dft.Numerics.Extended;

/// <summary>
/// The elastic cylinder around a dislocation's resolved atoms, which are those with Hellmann-Feynman forces
/// (docs/method.md, "Dislocations and faults"). The dislocation's elastic field is in equilibrium already.
/// So the mesh carries only the correction, which is the displacement that the core's relaxation adds to
/// that field, in linear elasticity.
/// <para>
/// The cylinder's surface is rigid, and floats so that it exerts no net force. If it were fixed, the core
/// would slide over its grid against a stiffness that falls as 1/ln R.
/// </para>
/// </summary>
internal sealed class LineContinuum
{
    /// <summary>For the energy's integral, each side of an element is cut into this many parts.</summary>
    private const int Subdivision = 6;

    /// <summary>The factor by which the linear solve for an equilibrium lowers its residual.</summary>
    private const double LinearSolveReduction = 1e-9;

    private readonly ElasticDislocation dislocation;
    private readonly DefectBlock block;

    /// <summary>The resolved atoms' indices in the block. An index into this list is called a slot.</summary>
    private readonly ImmutableArray<int> resolved;
    private readonly CrossSectionMesh mesh;

    /// <summary>The nodes that are resolved atoms, each with that atom's slot.</summary>
    private readonly List<(int Node, int Slot)> coreNodes = [];

    /// <summary>A node is free unless it is a resolved atom or lies on the surface.</summary>
    private readonly bool[] isFree;

    /// <summary>For each atom of the block, its offset from the line and the element that holds it.</summary>
    private readonly Vec3[] atomOffsets;
    private readonly int[] atomElements;

    private readonly BlockMatrix stiffness;

    /// <summary>
    /// The equilibria with the core at rest, and the surface shifted by one along x, y and z.
    /// </summary>
    private readonly Equilibrium[] unitShifts;

    /// <param name="dislocation">The line and its elastic field.</param>
    /// <param name="block">The atoms that the electrons see, with their elastic displacements.</param>
    /// <param name="resolved">The indices of the resolved atoms among those.</param>
    /// <param name="radius">The cylinder's radius.</param>
    public LineContinuum(
        ElasticDislocation dislocation,
        DefectBlock block,
        ImmutableArray<int> resolved,
        double radius
    )
    {
        this.dislocation = dislocation;
        this.block = block;
        this.resolved = resolved;

        DislocationLine line = dislocation.Line;
        atomOffsets = [.. block.Sites.Zip(block.Slips, (site, u) => CrossSectionMesh.Offset(line, site, u))];
        double coreRadius = resolved.Max(atom => atomOffsets[atom].Length);
        mesh = new CrossSectionMesh(dislocation, coreRadius, radius);
        atomElements = Array.ConvertAll(atomOffsets, mesh.ElementAt);

        isFree = [.. mesh.Nodes.Select((_, node) => !mesh.IsOnSurface(node))];
        for (int slot = 0; slot < resolved.Length; slot++)
        {
            int node = mesh.NodeAt(block.Sites[resolved[slot]]);
            if (node >= 0)
            {
                coreNodes.Add((node, slot));
                isFree[node] = false;
            }
        }

        stiffness = new BlockMatrix(mesh.Nodes.Count);
        foreach (Triangle element in mesh.Elements)
        {
            AddStiffness(element);
        }

        var coreAtRest = new Vec3[resolved.Length];
        unitShifts = [.. Enumerable.Range(0, 3).Select(axis => Solve(coreAtRest, Mat3.Identity[axis]))];
    }

    /// <summary>The number of resolved atoms, and of nodes outside them.</summary>
    public int RepresentativeAtoms => resolved.Length + mesh.Nodes.Count - coreNodes.Count;

    /// <summary>
    /// The correction at every node, in equilibrium with those of the resolved atoms. It is the equilibrium
    /// with a fixed surface, plus the shift of the surface that cancels the net force.
    /// </summary>
    public Vec3[] Equilibrate(IReadOnlyList<Vec3> core)
    {
        Equilibrium fixedSurface = Solve(core, surfaceShift: default);
        var forceOfShift = new Mat3(unitShifts[0].NetForce, unitShifts[1].NetForce, unitShifts[2].NetForce);
        Vec3 shift = -fixedSurface.NetForce * forceOfShift.Inverse;

        var corrections = new Vec3[mesh.Nodes.Count];
        for (int node = 0; node < corrections.Length; node++)
        {
            var correctionOfShift = new Mat3(
                unitShifts[0].Corrections[node],
                unitShifts[1].Corrections[node],
                unitShifts[2].Corrections[node]
            );
            corrections[node] = fixedSurface.Corrections[node] + shift * correctionOfShift;
        }

        return corrections;
    }

    /// <summary>The correction of every atom of the block, from the nodes' and the resolved atoms'.</summary>
    public Vec3[] Atoms(Vec3[] corrections, IReadOnlyList<Vec3> core)
    {
        Vec3[] atoms = [.. atomElements.Select((_, atom) => FollowElement(atom, corrections))];
        for (int slot = 0; slot < resolved.Length; slot++)
        {
            atoms[resolved[slot]] = core[slot];
        }

        return atoms;
    }

    /// <summary>
    /// The continuum's energy per length of line: ∫ share · (σ₀ + ½ C ∇u) : ∇u over the cross-section, where
    /// u is the elastic field and the correction together.
    /// </summary>
    /// <param name="corrections">The correction at every node.</param>
    /// <param name="restingStress">σ₀, the stress of the perfect crystal.</param>
    /// <param name="share">
    /// How much of the energy at a Cartesian position is the continuum's. It must vanish at the core.
    /// </param>
    public double Energy(Vec3[] corrections, Mat3 restingStress, Func<Vec3, double> share)
    {
        double ElementEnergy(int element)
        {
            Triangle triangle = mesh.Elements[element];
            Mat3 correction = triangle.Gradient(corrections);
            return Integrate(triangle, position => EnergyDensity(position, correction, restingStress, share));
        }

        return Threads.Map(mesh.Elements.Length, ElementEnergy).Sum();
    }

    /// <summary>
    /// The mesh for plotting. Its displacements are the corrections, measured from that of the surface. Its
    /// strains include the elastic field's.
    /// </summary>
    public MeshSnapshot Map(Vec3[] corrections)
    {
        Vec3[] positions = [.. mesh.Nodes.Select(node => node + dislocation.Line.Centre)];
        Mat3 Strain(Triangle element)
        {
            var atCorners = element.Corners.Select(node => dislocation.Gradient(positions[node]));
            return (element.Gradient(corrections) + Mat3.Sum(atCorners) / 3).Symmetric;
        }

        Vec3 surface = corrections[^1];
        Vec3[] displacements = Array.ConvertAll(corrections, correction => correction - surface);
        int[][] corners = [.. mesh.Elements.Select(element => element.Corners)];
        return new MeshSnapshot(positions, displacements, corners, [.. mesh.Elements.Select(Strain)]);
    }

    /// <summary>An atom's correction by the Cauchy-Born rule. It is zero outside the mesh.</summary>
    private Vec3 FollowElement(int atom, Vec3[] corrections)
    {
        if (atomElements[atom] < 0)
        {
            return default;
        }

        Triangle element = mesh.Elements[atomElements[atom]];
        Mat3 gradient = element.Gradient(corrections);
        int firstNode = element.Corners[0];
        Vec3 interpolated = corrections[firstNode] + (atomOffsets[atom] - mesh.Nodes[firstNode]) * gradient;
        return interpolated + dislocation.Shuffle(block.Sites[atom], gradient);
    }

    private double EnergyDensity(Vec3 position, Mat3 correction, Mat3 restingStress, Func<Vec3, double> share)
    {
        double weight = share(position);
        if (weight is not > 0)
        {
            return 0;
        }

        Mat3 gradient = dislocation.Gradient(position) + correction;
        Mat3 meanStress = restingStress + dislocation.Elasticity.PiolaChange(gradient) / 2;
        return weight * meanStress.Contract(gradient);
    }

    /// <summary>
    /// Integrates a function of position over an element, by its values at the centroids of Subdivision²
    /// equal triangles. The square at (i, j) along the element's two edges holds an upright triangle and an
    /// inverted one, and either counts if it lies inside the element.
    /// </summary>
    private double Integrate(Triangle element, Func<Vec3, double> function)
    {
        Vec3 firstNode = mesh.Nodes[element.Corners[0]];
        Vec3 firstEdge = mesh.Nodes[element.Corners[1]] - firstNode;
        Vec3 secondEdge = mesh.Nodes[element.Corners[2]] - firstNode;
        Vec3 origin = dislocation.Line.Centre + firstNode;
        double At(double x, double y) => function(origin + (x * firstEdge + y * secondEdge) / Subdivision);

        double sum = 0;
        for (int i = 0; i < Subdivision; i++)
        {
            for (int j = 0; i + j < Subdivision; j++)
            {
                double upright = At(i + 1.0 / 3, j + 1.0 / 3);
                double inverted = i + j < Subdivision - 1 ? At(i + 2.0 / 3, j + 2.0 / 3) : 0;
                sum += upright + inverted;
            }
        }

        return element.Area / (Subdivision * Subdivision) * sum;
    }

    /// <summary>
    /// Adds one element's blocks between free nodes. Moving node b along a unit vector e changes the gradient
    /// by ∇N_b ⊗ e, and so the stress by some δP. Node a then feels −area · ∇Nₐ · δP per length of line.
    /// </summary>
    private void AddStiffness(Triangle element)
    {
        var (corners, area, gradients) = element;
        for (int a = 0; a < corners.Length; a++)
        {
            for (int b = 0; b < corners.Length; b++)
            {
                if (!isFree[corners[a]] || !isFree[corners[b]])
                {
                    continue;
                }

                Vec3 Row(int axis)
                {
                    Mat3 stress = dislocation.Elasticity.PiolaChange(gradients[b].Outer(Mat3.Identity[axis]));
                    return area * gradients[a] * stress;
                }

                stiffness.Add(corners[a], corners[b], new Mat3(Row(0), Row(1), Row(2)));
            }
        }
    }

    /// <summary>The equilibrium of the free nodes, with the resolved atoms and the surface held.</summary>
    private Equilibrium Solve(IReadOnlyList<Vec3> core, Vec3 surfaceShift)
    {
        Vec3[] held = Array.ConvertAll(isFree, free => free ? default : surfaceShift);
        foreach (var (node, slot) in coreNodes)
        {
            held[node] = core[slot];
        }

        Vec3[] load = [.. Forces(held).Select((force, node) => isFree[node] ? force : default)];
        Vec3[] corrections = Vec3.Add(held, stiffness.Solve(load, LinearSolveReduction));
        Vec3[] forces = Forces(corrections);
        Vec3 netForce = Vec3.Sum(coreNodes.Select(coreNode => forces[coreNode.Node]));
        return new Equilibrium(corrections, netForce);
    }

    /// <summary>The elements' force on every node, per length of line.</summary>
    private Vec3[] Forces(Vec3[] corrections)
    {
        var forces = new Vec3[mesh.Nodes.Count];
        foreach (Triangle element in mesh.Elements)
        {
            Mat3 stress = dislocation.Elasticity.PiolaChange(element.Gradient(corrections));
            Mat3 areaTimesStress = element.Area * stress;
            for (int a = 0; a < element.Corners.Length; a++)
            {
                forces[element.Corners[a]] -= element.ShapeGradients[a] * areaTimesStress;
            }
        }

        return forces;
    }

    /// <param name="Corrections">The correction at every node.</param>
    /// <param name="NetForce">The sum of the elements' forces on the core.</param>
    private sealed record Equilibrium(Vec3[] Corrections, Vec3 NetForce);
}
