using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Tests.Numerics;

public class GeometryTests
{
    [Theory]
    [InlineData("Hcp", 24, 2, 4)]
    [InlineData("Fcc", 192, 1, 3)]
    [InlineData("Bcc", 96, 1, 3)]
    [InlineData("Diamond", 192, 2, 3)]
    public void StandardCrystalsHaveTheirTextbookSymmetry(string name, int operations, int primitiveAtoms, int stencilDirections)
    {
        var crystal = Enum.Parse<StandardLattice>(name).Build(Models.Mg, 8);
        Assert.Equal(operations, SpaceGroup.Of(crystal).Length);

        var primitive = PrimitiveCell.Of(crystal, 1);
        Assert.Equal(primitiveAtoms, primitive.Atoms.Length);
        Assert.Equal(crystal.MeanDensity, primitive.MeanDensity, 1e-14);
        Assert.Equal(crystal.NearestNeighbourDistance, primitive.NearestNeighbourDistance, 1e-12);

        var grid = new Grid(crystal.Cell, Mat3.Identity, GridRule.Counts(crystal, 0.75));
        Assert.Equal(operations, grid.Symmetries(crystal).Length);
        Assert.Equal(stencilDirections, new Stencil(grid, 2).Arms().Count());
    }

    [Fact]
    public void ASkewedLeftHandedBasisIsTheSameLattice()
    {
        var cell = Models.HcpMg.Cell;
        var skewed = new Mat3(cell.A + 3 * cell.B, cell.C - 2 * cell.A - 5 * cell.B, cell.B);
        var crystal = new Crystal(skewed, [.. Models.HcpMg.Atoms.Select(atom => atom with { Fractional = atom.Fractional * cell * skewed.Inverse })]);
        Assert.Equal(24, SpaceGroup.Of(crystal).Length);
        foreach (var point in Vec3.Unflatten(Models.Noise(60, 2)).Select(point => 40 * point))
            Assert.Equal(Int3.Between(-8 * Int3.One, 8 * Int3.One).Min(n => (point - n * cell).Length), new Lattice(skewed).Distance(point * skewed.Inverse), 1e-10);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheStencilIsTheLaplacianUnderAnyDeformation(bool hexagonal)
    {
        var deformation = new Mat3(new(1.02, 0.03, -0.01), new(0, 0.97, 0.02), new(0.04, 0.01, 1.01));
        var grid = new Grid((hexagonal ? Models.HcpMg : Models.Triclinic).Cell, deformation, new(9, 9, 12));
        var wave = new Vec3(0.4, -0.7, 0.5);
        double energy = new Stencil(grid, 12).Arms().Sum(arm => 2 * arm.Value * (Math.Cos(wave.Dot(arm.Offset * grid.ReferenceSteps * deformation)) - 1));
        Assert.Equal(wave.LengthSquared / 2, energy, 1e-6);
    }

    [Fact]
    public void IrreducibleKPointsIntegrateASymmetricFunctionAsTheWholeMeshDoes()
    {
        var (crystal, mesh) = (Models.HcpMg, new Int3(5, 5, 4));
        double Band(Vec3 k) => Math.Exp(new Lattice(crystal.Cell).VectorsWithin(11).Sum(n => Math.Cos(2 * Math.PI * k.Dot(n))) / 10);
        var points = KMesh.Irreducible(mesh, SpaceGroup.Of(crystal));
        Assert.Equal(15, points.Length);
        Assert.Equal(mesh.Points().Average(k => Band(((Vec3)k).Over(mesh))), points.Sum(k => k.Weight * Band(k.Fractional)), 1e-12);
    }

    [Fact]
    public void TheHardestSpeciesSetsTheGridSolutesIncluded()
    {
        var pure = Models.HotVacancy with { Accuracy = Accuracy.Normal, Overrides = new() { StencilOrder = 12 } };
        var alloyed = pure with { Defects = [new(default, Models.Al)] };
        Assert.True(new Rules(alloyed).Predictor().Grid.Product > new Rules(pure).Predictor().Grid.Product);
    }
}
