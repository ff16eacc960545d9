using Dft.Numerics.Mechanics;

namespace Dft.Tests.Numerics;

/// <summary>The mesh's mechanics, with <see cref="AnalyticMaterial"/> in place of Kohn-Sham solves.</summary>
public class ContinuumTests
{
    private static readonly Mat3 Prestress = Models.GPa * Mat3.Diagonal(new Vec3(0.4, 0.4, -0.3));

    [Fact]
    public void AUniformDeformationLeavesNoForceInside()
    {
        var body = new MeshedBody(atoms: 2e4, Prestress);
        var gradient = new Mat3(
            new Vec3(0.02, 0.01, -0.015),
            new Vec3(0, -0.02, 0.02),
            new Vec3(0.01, 0.005, 0.01)
        );

        Vec3[] forces = body.Forces(body.UniformDisplacements(gradient));

        var inside = forces.Where((_, node) => !body.Mesh.IsOnSurface(body.Mesh.Nodes[node]));
        Assert.Equal(0, inside.Max(force => force.Length), 1e-13);
    }

    [Fact]
    public void ARotationMakesNoStrain()
    {
        var body = new MeshedBody(atoms: 500, Prestress);
        var rotation = new Mat3(new Vec3(0.8, 0.6, 0), new Vec3(-0.6, 0.8, 0), new Vec3(0, 0, 1));

        Vec3[] displacements = body.UniformDisplacements(rotation - Mat3.Identity);

        Near.Equal(default(Mat3), body.Continuum.Strain(element: 7, displacements), 1e-14);
    }

    [Fact]
    public void FarDisplacementsAreThoseOfAnisotropicElasticityForTheDipole()
    {
        var body = new MeshedBody(atoms: 1e8, prestress: default);
        Vec3[] displacements = body.BalanceAroundSqueezedCore();
        Mat3 dipole = body.Continuum.Dipole(body.Forces(displacements));

        var farNodes = body.AllNodes.Where(node => body.Position(node).Length is > 80 and < 200);
        int[] sample = [.. farNodes.Where((_, i) => i % 60 == 0)];
        Assert.True(sample.Length > 50);
        foreach (int node in sample)
        {
            Vec3 expected = InfiniteBody.Displacement(body.Material, dipole, body.Position(node));
            double relativeError = (displacements[node] - expected).Length / expected.Length;
            Assert.InRange(relativeError, 0, 0.05);
        }
    }

    [Fact]
    public void TheSizeErrorFallsAsOneOverTheNumberOfAtoms()
    {
        var small = new MeshedBody(atoms: 4e3, prestress: default);
        var large = new MeshedBody(atoms: 1e5, prestress: default);
        double limit = StoredEnergy(new MeshedBody(atoms: 1e8, prestress: default));

        double errorRatio = (StoredEnergy(large) - limit) / (StoredEnergy(small) - limit);
        double sizeRatio = (double)large.Atoms / small.Atoms;

        Assert.Equal(-1, Math.Log(errorRatio) / Math.Log(sizeRatio), 0.1);
    }

    [Fact]
    public void ALargeStrainTriggersOneSolveForAllItsSymmetricImages()
    {
        const double Curvature = 0.01;
        const double Tolerance = 1e-6;
        var solves = SharedSolves.From(AnalyticMaterial.Of(prestress: default, Curvature));
        var large = Mat3.FromComponents([0.02, 0, 0, 0.01, 0, 0]);
        var mirrored = Mat3.FromComponents([0.02, 0, 0, -0.01, 0, 0]);
        (int Element, Mat3 Strain, double Tolerance)[] elements =
        [
            (0, 0.05 * large, Tolerance),
            (1, large, Tolerance),
            (2, mirrored, Tolerance),
        ];

        Assert.Equal(3, solves.ElementsToSolve(elements, share: false).Count);
        var (element, strain) = Assert.Single(solves.ElementsToSolve(elements, share: true));

        ElementState solved = AnalyticMaterial.State(strain, prestress: default, Curvature);
        solves = solves.With([(element, solved)], elements, share: true);
        Assert.Empty(solves.ElementsToSolve(elements, share: true));
        Mat3 expected = AnalyticMaterial.State(mirrored, prestress: default, Curvature).Stress;
        Near.Equal(expected, solves.Stress(element: 2, mirrored), 1e-12);
    }

    /// <summary>
    /// The elastic energy around a squeezed core: half the work of the forces that hold it.
    /// </summary>
    private static double StoredEnergy(MeshedBody body)
    {
        Vec3[] displacements = body.BalanceAroundSqueezedCore();
        Vec3[] forces = body.Forces(displacements);
        return -body.Continuum.CoreNodes.Sum(node => forces[node].Dot(displacements[node])) / 2;
    }

    /// <summary>A specimen of the analytic material, with a core around its origin.</summary>
    private sealed class MeshedBody
    {
        private const double CoreRadius = 12;

        private readonly Specimen specimen;

        public MeshedBody(double atoms, Mat3 prestress)
        {
            specimen = Specimen.Around(Models.HcpMg, defects: [], (long)atoms, margin: CoreRadius);
            Mesh = new TetrahedralMesh(specimen, cores: [default], fineRadius: 22);
            Material = AnalyticMaterial.Of(prestress);
            var coreNodes = AllNodes.Where(node => Position(node).Length < CoreRadius);
            Continuum = new Continuum(Mesh, specimen.Skeleton.Cell, Material, [.. coreNodes]);
        }

        public TetrahedralMesh Mesh { get; }

        public Elasticity Material { get; }

        public Continuum Continuum { get; }

        public long Atoms => specimen.Atoms;

        public IEnumerable<int> AllNodes => Enumerable.Range(0, Mesh.Nodes.Count);

        public Vec3 Position(int node) => Mesh.Nodes[node] * specimen.Skeleton.Cell;

        public Vec3[] UniformDisplacements(Mat3 gradient)
        {
            return [.. AllNodes.Select(node => Position(node) * gradient)];
        }

        public Vec3[] Forces(Vec3[] displacements)
        {
            return Continuum.Forces(displacements, SharedSolves.From(Material).Stress);
        }

        /// <summary>Every node's displacement at rest, when the core is shrunk by a thousandth.</summary>
        public Vec3[] BalanceAroundSqueezedCore()
        {
            var displacements = new Vec3[Mesh.Nodes.Count];
            foreach (int node in Continuum.CoreNodes)
            {
                displacements[node] = -1e-3 * Position(node);
            }

            return Continuum.Equilibrate(displacements, SharedSolves.From(Material).Stress)!;
        }
    }
}
