namespace Dft.Numerics.Mechanics;

/// <summary>
/// The elements of a mesh in equilibrium around a core whose nodes are moved from outside. The surface is held at the far field.
/// Positions and displacements are Cartesian, from the far-field crystal. With F = 1 + ∇u, an element of volume V pulls
/// on its node a with the force −V ∇Nₐ · S F, so a uniform stress gives no force on any node inside.
/// </summary>
internal sealed class Continuum
{
    private const double BalancedForce = 1e-10;
    private const int MostIterations = 50;

    private readonly TetrahedralMesh mesh;
    private readonly Mat3 cell;
    private readonly (double Volume, Mat3 Gradients)[] shapes;
    private readonly bool[] free;
    private readonly BlockMatrix stiffness;

    /// <param name="mesh">The elements.</param>
    /// <param name="cell">The skeleton's vectors in the far field.</param>
    /// <param name="elasticity">Gives the stiffness that Newton's steps are taken with.</param>
    /// <param name="coreNodes">The nodes that the core moves.</param>
    public Continuum(TetrahedralMesh mesh, Mat3 cell, Elasticity elasticity, ImmutableArray<int> coreNodes)
    {
        (this.mesh, this.cell, CoreNodes) = (mesh, cell, coreNodes);
        shapes = [.. mesh.Elements.Select(element => mesh.Edges(element) * cell).Select(edges => (Math.Abs(edges.Determinant) / 6, edges.Dual))];
        free = [.. mesh.Nodes.Select(node => !mesh.IsOnSurface(node))];
        foreach (int node in coreNodes) free[node] = false;

        stiffness = new(free.Length);
        var unit = Mat3.Identity;
        for (int e = 0; e < shapes.Length; e++)
        {
            var element = mesh.Elements[e];
            for (int b = 0; b < 4; b++)
            {
                if (!free[element[b]]) continue;
                var moved = Gradient(e, b);
                Mat3 Piola(Vec3 direction) => shapes[e].Volume * elasticity.PiolaChange(moved.Outer(direction));
                var (x, y, z) = (Piola(unit.A), Piola(unit.B), Piola(unit.C));
                for (int a = 0; a < 4; a++)
                {
                    if (free[element[a]]) stiffness.Add(element[a], element[b], new(Gradient(e, a) * x, Gradient(e, a) * y, Gradient(e, a) * z));
                }
            }
        }
    }

    public ImmutableArray<int> CoreNodes { get; }

    public double Volume(int element) => shapes[element].Volume;

    public bool IsFree(int node) => free[node];

    /// <summary>Green's strain, (F Fᵀ − 1)/2.</summary>
    public Mat3 Strain(int element, Vec3[] displacements) => Green(DisplacementGradient(element, displacements));

    /// <summary>The displacement at a point of an element, given in units of the skeleton's vectors.</summary>
    public Vec3 Interpolate(int element, Vec3 point, Vec3[] displacements) =>
        displacements[mesh.Elements[element].A] + (point - mesh.Nodes[mesh.Elements[element].A]) * cell * DisplacementGradient(element, displacements);

    /// <summary>The elements' force on every node, from each one's stress at its strain.</summary>
    public Vec3[] Forces(Vec3[] displacements, Func<int, Mat3, Mat3> stress)
    {
        var forces = new Vec3[free.Length];
        for (int e = 0; e < shapes.Length; e++)
        {
            var gradient = DisplacementGradient(e, displacements);
            var piola = shapes[e].Volume * stress(e, Green(gradient)) * (Mat3.Identity + gradient);
            for (int a = 0; a < 4; a++) forces[mesh.Elements[e][a]] -= Gradient(e, a) * piola;
        }

        return forces;
    }

    /// <summary>Moves the free nodes, from where they are, until they feel no force; null if they never come to rest.</summary>
    public Vec3[]? Balance(Vec3[] displacements, Func<int, Mat3, Mat3> stress)
    {
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Vec3[] forces = [.. Forces(displacements, stress).Select((force, node) => free[node] ? force : default)];
            if (forces.All(force => force.MaxAbs < BalancedForce)) return displacements;
            displacements = [.. displacements.Zip(stiffness.Solve(forces, 1e-3), (old, step) => old + step)];
        }

        return null;
    }

    /// <summary>
    /// P = Σ x ⊗ f over the Kanzaki forces: those that would hold the core's nodes where they are in a perfect crystal.
    /// A defect's energy in a strain ε changes by −P : ε.
    /// </summary>
    public Mat3 Dipole(Vec3[] forces)
    {
        var centre = Vec3.Sum(CoreNodes.Select(node => (Vec3)mesh.Nodes[node])) / Math.Max(1, CoreNodes.Length);
        return -1 * Mat3.Sum(CoreNodes.Select(node => ((mesh.Nodes[node] - centre) * cell).Outer(forces[node]))).Symmetric;
    }

    private static Mat3 Green(Mat3 gradient) => gradient.Symmetric + gradient * gradient.Transpose / 2;

    private Vec3 Gradient(int element, int corner) => shapes[element].Gradients is var g && corner > 0 ? g[corner - 1] : -(g.A + g.B + g.C);

    private Mat3 DisplacementGradient(int element, Vec3[] u)
    {
        var (a, b, c, d) = mesh.Elements[element];
        return shapes[element].Gradients.Transpose * new Mat3(u[b] - u[a], u[c] - u[a], u[d] - u[a]);
    }
}
