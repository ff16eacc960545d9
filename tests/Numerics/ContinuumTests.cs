using Dft.Numerics.Mechanics;

namespace Dft.Tests.Numerics;

/// <summary>The mesh's mechanics, on an analytic hexagonal material with magnesium's constants in place of Kohn-Sham solves.</summary>
public class ContinuumTests
{
    private static readonly Mat3 Prestress = Models.GPa * Mat3.Diagonal(new(0.4, 0.4, -0.3));

    [Fact]
    public void AUniformDeformationLeavesNoForceInside()
    {
        var (mesh, continuum, solves, cell) = Build(2e4, Prestress);
        var gradient = new Mat3(new(0.02, 0.01, -0.015), new(0, -0.02, 0.02), new(0.01, 0.005, 0.01));
        var forces = continuum.Forces([.. mesh.Nodes.Select(node => node * cell * gradient)], solves.Stress);
        Assert.Equal(0, forces.Where((_, node) => !mesh.IsOnSurface(mesh.Nodes[node])).Max(force => force.Length), 1e-13);
    }

    [Fact]
    public void ARotationMakesNoStrain()
    {
        var (mesh, continuum, _, cell) = Build(500, Prestress);
        var rotation = new Mat3(new(0.8, 0.6, 0), new(-0.6, 0.8, 0), new(0, 0, 1));
        Near.Equal(default(Mat3), continuum.Strain(7, [.. mesh.Nodes.Select(node => node * cell * (rotation - Mat3.Identity))]), 1e-14);
    }

    [Fact]
    public void FarDisplacementsAreThoseOfAnisotropicElasticityForTheDipole()
    {
        var (mesh, continuum, solves, cell) = Build(1e8, default);
        var nodes = continuum.Balance(Squeezed(mesh, continuum, cell), solves.Stress)!;
        var dipole = continuum.Dipole(continuum.Forces(nodes, solves.Stress));
        int[] far = [.. Enumerable.Range(0, nodes.Length).Where(node => (mesh.Nodes[node] * cell).Length is > 80 and < 200).Where((_, i) => i % 60 == 0)];
        Assert.True(far.Length > 50);
        Assert.All(far, node =>
        {
            var expected = InfiniteBody.Displacement(solves.Elasticity, dipole, mesh.Nodes[node] * cell);
            Assert.InRange((nodes[node] - expected).Length / expected.Length, 0, 0.05);
        });
    }

    [Fact]
    public void TheSizeErrorFallsAsOneOverTheNumberOfAtoms()
    {
        (double Energy, long Atoms) Stored(double atoms)
        {
            var (mesh, continuum, solves, cell) = Build(atoms, default);
            var nodes = continuum.Balance(Squeezed(mesh, continuum, cell), solves.Stress)!;
            var forces = continuum.Forces(nodes, solves.Stress);
            return (-continuum.CoreNodes.Sum(node => forces[node].Dot(nodes[node])) / 2, Specimen.Around(Models.HcpMg, [], (long)atoms, 12).Atoms);
        }

        var (small, large, endless) = (Stored(4e3), Stored(1e5), Stored(1e8));
        Assert.Equal(-1, Math.Log((large.Energy - endless.Energy) / (small.Energy - endless.Energy)) / Math.Log((double)large.Atoms / small.Atoms), 0.1);
    }

    [Fact]
    public void ALargeStrainTriggersOneSolveForAllItsSymmetricImages()
    {
        var solves = SharedSolves.From(AnalyticMaterial.Of(default, curvature: 0.01));
        var (large, mirrored) = (Mat3.FromComponents([0.02, 0, 0, 0.01, 0, 0]), Mat3.FromComponents([0.02, 0, 0, -0.01, 0, 0]));
        (int, Mat3, double)[] elements = [(0, 0.05 * large, 1e-6), (1, large, 1e-6), (2, mirrored, 1e-6)];
        Assert.Equal(3, solves.Wanted(elements, share: false).Count);
        var (element, strain) = Assert.Single(solves.Wanted(elements, share: true));

        solves = solves.With([(element, AnalyticMaterial.State(strain, default, 0.01))], elements, share: true);
        Assert.Empty(solves.Wanted(elements, share: true));
        Near.Equal(AnalyticMaterial.State(mirrored, default, 0.01).Stress, solves.Stress(2, mirrored), 1e-12);
    }

    private static (TetrahedralMesh Mesh, Continuum Continuum, SharedSolves Solves, Mat3 Cell) Build(double atoms, Mat3 prestress)
    {
        var specimen = Specimen.Around(Models.HcpMg, [], (long)atoms, 12);
        var (mesh, cell, material) = (new TetrahedralMesh(specimen, [default], 22), specimen.Skeleton.Cell, AnalyticMaterial.Of(prestress));
        return (mesh, new(mesh, cell, material, [.. Enumerable.Range(0, mesh.Nodes.Count).Where(node => (mesh.Nodes[node] * cell).Length < 12)]), SharedSolves.From(material), cell);
    }

    private static Vec3[] Squeezed(TetrahedralMesh mesh, Continuum continuum, Mat3 cell) =>
        [.. mesh.Nodes.Select((point, node) => continuum.CoreNodes.Contains(node) ? -1e-3 * (point * cell) : default)];
}
