namespace Dft.Numerics.Mechanics;

/// <summary>
/// The finite-element mechanics of the crystal around point defects (the paper, §6.2; docs/method.md,
/// "Coarse-graining the atoms"). The core's nodes are moved by the caller, the surface's nodes are held at
/// the far field, and all others are free.
/// <para>
/// Displacements u are Cartesian, and measured from the far-field crystal. An element of volume V has the
/// deformation gradient F = 1 + ∇u, the second Piola-Kirchhoff stress S, and a linear shape function Nₐ for
/// each node a. It pulls on that node with the force −V ∇Nₐ · S F, so a uniform stress gives no force on any
/// node inside.
/// </para>
/// </summary>
internal sealed class Continuum
{
    /// <summary>A node is at rest when no component of its force is this large, in Ha/bohr.</summary>
    private const double BalancedForce = 1e-10;

    private const int MostNewtonSteps = 50;

    /// <summary>The factor by which each Newton step's linear solve lowers its residual.</summary>
    private const double LinearSolveReduction = 1e-3;

    private readonly TetrahedralMesh mesh;
    private readonly Mat3 cell;
    private readonly Shape[] shapes;
    private readonly bool[] isFree;
    private readonly BlockMatrix stiffness;

    /// <param name="mesh">The elements.</param>
    /// <param name="cell">The skeleton's vectors in the far field.</param>
    /// <param name="elasticity">Gives the stiffness that Newton's steps are taken with.</param>
    /// <param name="coreNodes">The nodes that the core moves.</param>
    public Continuum(TetrahedralMesh mesh, Mat3 cell, Elasticity elasticity, ImmutableArray<int> coreNodes)
    {
        this.mesh = mesh;
        this.cell = cell;
        CoreNodes = coreNodes;
        shapes = [.. mesh.Elements.Select(element => Shape.Of(mesh.Edges(element) * cell))];

        isFree = [.. mesh.Nodes.Select(node => !mesh.IsOnSurface(node))];
        foreach (int node in coreNodes)
        {
            isFree[node] = false;
        }

        stiffness = new BlockMatrix(isFree.Length);
        for (int element = 0; element < shapes.Length; element++)
        {
            AddStiffness(element, elasticity);
        }
    }

    public ImmutableArray<int> CoreNodes { get; }

    public double Volume(int element) => shapes[element].Volume;

    public bool IsFree(int node) => isFree[node];

    /// <summary>Green's strain of an element, (F Fᵀ − 1)/2.</summary>
    public Mat3 Strain(int element, Vec3[] displacements)
    {
        return GreenStrain(DisplacementGradient(element, displacements));
    }

    /// <summary>
    /// The displacement at a point of an element, given in units of the skeleton's vectors.
    /// </summary>
    public Vec3 Interpolate(int element, Vec3 point, Vec3[] displacements)
    {
        int firstNode = mesh.Elements[element].A;
        Vec3 offset = (point - mesh.Nodes[firstNode]) * cell;
        return displacements[firstNode] + offset * DisplacementGradient(element, displacements);
    }

    /// <summary>The elements' force on every node.</summary>
    /// <param name="displacements">The displacement of every node.</param>
    /// <param name="stress">The stress S of an element, from its index and its strain.</param>
    public Vec3[] Forces(Vec3[] displacements, Func<int, Mat3, Mat3> stress)
    {
        var forces = new Vec3[isFree.Length];
        for (int element = 0; element < shapes.Length; element++)
        {
            Shape shape = shapes[element];
            Tetrahedron nodes = mesh.Elements[element];
            Mat3 gradient = DisplacementGradient(element, displacements);
            Mat3 deformation = Mat3.Identity + gradient;
            Mat3 volumeTimesPiola = shape.Volume * stress(element, GreenStrain(gradient)) * deformation;
            for (int corner = 0; corner < Tetrahedron.Corners; corner++)
            {
                forces[nodes[corner]] -= shape.Gradient(corner) * volumeTimesPiola;
            }
        }

        return forces;
    }

    /// <summary>
    /// Moves the free nodes from where they are until they feel no force, by Newton's method with the far
    /// field's stiffness. Returns every node's displacement, or null if they never come to rest.
    /// </summary>
    public Vec3[]? Equilibrate(Vec3[] displacements, Func<int, Mat3, Mat3> stress)
    {
        for (int step = 0; step < MostNewtonSteps; step++)
        {
            Vec3[] forces = ForcesOnFreeNodes(displacements, stress);
            if (forces.All(force => force.MaxAbs < BalancedForce))
            {
                return displacements;
            }

            displacements = Vec3.Add(displacements, stiffness.Solve(forces, LinearSolveReduction));
        }

        return null;
    }

    /// <summary>
    /// The elastic dipole tensor, P = Σ x ⊗ f. The sum is over the Kanzaki forces f: those that would hold
    /// the core's nodes where they are in a perfect crystal (Kanzaki, J. Phys. Chem. Solids, 1957).
    /// A defect's energy in a strain ε changes by −P : ε.
    /// </summary>
    /// <param name="forces">The elements' forces, which the Kanzaki forces oppose.</param>
    public Mat3 Dipole(Vec3[] forces)
    {
        var points = CoreNodes.Select(node => (Vec3)mesh.Nodes[node]);
        Vec3 centre = Vec3.Sum(points) / Math.Max(1, CoreNodes.Length);
        Mat3 moment = default;
        foreach (int node in CoreNodes)
        {
            Vec3 position = (mesh.Nodes[node] - centre) * cell;
            moment += position.Outer(forces[node]);
        }

        return -1 * moment.Symmetric;
    }

    private static Mat3 GreenStrain(Mat3 gradient) => gradient.Symmetric + gradient * gradient.Transpose / 2;

    /// <summary>The gradient ∂ᵢuⱼ, which is uniform in an element.</summary>
    private Mat3 DisplacementGradient(int element, Vec3[] u)
    {
        var (a, b, c, d) = mesh.Elements[element];
        var alongEdges = new Mat3(u[b] - u[a], u[c] - u[a], u[d] - u[a]);
        return shapes[element].DualEdges.Transpose * alongEdges;
    }

    private Vec3[] ForcesOnFreeNodes(Vec3[] displacements, Func<int, Mat3, Mat3> stress)
    {
        Vec3[] forces = Forces(displacements, stress);
        for (int node = 0; node < forces.Length; node++)
        {
            if (!isFree[node])
            {
                forces[node] = default;
            }
        }

        return forces;
    }

    /// <summary>
    /// Adds one element's blocks between free nodes. Moving node b along a unit vector e changes ∇u by
    /// ∇N_b ⊗ e, and so the first Piola-Kirchhoff stress by some δP. Node a then feels −V ∇Nₐ · δP.
    /// </summary>
    private void AddStiffness(int element, Elasticity elasticity)
    {
        Shape shape = shapes[element];
        Tetrahedron nodes = mesh.Elements[element];
        for (int b = 0; b < Tetrahedron.Corners; b++)
        {
            if (!isFree[nodes[b]])
            {
                continue;
            }

            Vec3 moved = shape.Gradient(b);
            Mat3 movedAlongX = shape.Volume * elasticity.PiolaChange(moved.Outer(Mat3.Identity.A));
            Mat3 movedAlongY = shape.Volume * elasticity.PiolaChange(moved.Outer(Mat3.Identity.B));
            Mat3 movedAlongZ = shape.Volume * elasticity.PiolaChange(moved.Outer(Mat3.Identity.C));
            for (int a = 0; a < Tetrahedron.Corners; a++)
            {
                if (isFree[nodes[a]])
                {
                    Vec3 pulled = shape.Gradient(a);
                    var block = new Mat3(pulled * movedAlongX, pulled * movedAlongY, pulled * movedAlongZ);
                    stiffness.Add(nodes[a], nodes[b], block);
                }
            }
        }
    }

    /// <summary>An element's geometry in the far field.</summary>
    /// <param name="Volume">Its volume.</param>
    /// <param name="DualEdges">The dual basis of its edges, whose rows are ∇N of corners 1, 2 and 3.</param>
    private readonly record struct Shape(double Volume, Mat3 DualEdges)
    {
        public static Shape Of(Mat3 edges) => new(Math.Abs(edges.Determinant) / 6, edges.Dual);

        /// <summary>∇N of a corner. The four add up to zero, which gives that of corner 0.</summary>
        public Vec3 Gradient(int corner)
        {
            return corner > 0 ? DualEdges[corner - 1] : -(DualEdges.A + DualEdges.B + DualEdges.C);
        }
    }
}
