using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.UnitCell;

namespace Dft.Tests.Numerics;

/// <summary>Lattices, their symmetry, and the grids and k-meshes that follow them.</summary>
public class GeometryTests
{
    [Theory]
    [InlineData(nameof(StandardLattice.Hcp), 24, 2, 4)]
    [InlineData(nameof(StandardLattice.Fcc), 192, 1, 3)]
    [InlineData(nameof(StandardLattice.Bcc), 96, 1, 3)]
    [InlineData(nameof(StandardLattice.Diamond), 192, 2, 3)]
    public void StandardCrystalsHaveTheirTextbookSymmetry(
        string lattice,
        int operations,
        int primitiveAtoms,
        int stencilDirections
    )
    {
        var crystal = Enum.Parse<StandardLattice>(lattice).Build(Models.Mg, 8);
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
        Atom InSkewedBasis(Atom atom) => atom with { Fractional = atom.Fractional * cell * skewed.Inverse };

        var crystal = new Crystal(skewed, [.. Models.HcpMg.Atoms.Select(InSkewedBasis)]);
        Assert.Equal(24, SpaceGroup.Of(crystal).Length);

        // The distance to the nearest lattice point is checked by a search in the plain basis.
        var lattice = new Lattice(skewed);
        Int3[] nearbyCells = [.. Int3.Between(-8 * Int3.One, 8 * Int3.One)];
        foreach (var noise in Vec3.Unflatten(Models.Noise(60, seed: 2)))
        {
            var point = 40 * noise;
            double nearest = nearbyCells.Min(index => (point - index * cell).Length);
            Assert.Equal(nearest, lattice.Distance(point * skewed.Inverse), 1e-10);
        }
    }

    /// <summary>The stencil must give a plane wave its kinetic energy, k²/2.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheStencilIsTheLaplacianUnderAnyDeformation(bool hexagonal)
    {
        var crystal = hexagonal ? Models.HcpMg : Models.Triclinic;
        var deformation = new Mat3(
            new Vec3(1.02, 0.03, -0.01),
            new Vec3(0, 0.97, 0.02),
            new Vec3(0.04, 0.01, 1.01)
        );
        var grid = new Grid(crystal.Cell, deformation, new Int3(9, 9, 12));
        var wavevector = new Vec3(0.4, -0.7, 0.5);

        double kineticEnergy = 0;
        foreach (var arm in new Stencil(grid, 12).Arms())
        {
            double phase = wavevector.Dot(arm.Offset * grid.ReferenceSteps * deformation);
            kineticEnergy += 2 * arm.Value * (Math.Cos(phase) - 1);
        }

        Assert.Equal(wavevector.LengthSquared / 2, kineticEnergy, 1e-6);
    }

    [Fact]
    public void IrreducibleKPointsIntegrateASymmetricFunctionAsTheWholeMeshDoes()
    {
        var crystal = Models.HcpMg;
        var mesh = new Int3(5, 5, 4);
        double SymmetricFunction(Vec3 k)
        {
            var neighbours = new Lattice(crystal.Cell).VectorsWithin(11);
            double tightBindingBand = neighbours.Sum(vector => Math.Cos(2 * Math.PI * k.Dot(vector)));
            return Math.Exp(tightBindingBand / 10);
        }

        var irreducible = KMesh.Irreducible(mesh, SpaceGroup.Of(crystal));

        double overMesh = mesh.Points().Average(index => SymmetricFunction(((Vec3)index).Over(mesh)));
        double overIrreducible = irreducible.Sum(k => k.Weight * SymmetricFunction(k.Fractional));
        Assert.Equal(15, irreducible.Length);
        Assert.Equal(overMesh, overIrreducible, 1e-12);
    }

    [Fact]
    public void TheHardestSpeciesSetsTheGridSolutesIncluded()
    {
        var model = Models.HotVacancy.Model with
        {
            Accuracy = Accuracy.Normal,
            Overrides = new Overrides { StencilOrder = 12 },
        };
        var pure = Models.HotVacancy with { Model = model };
        var alloyed = pure with { Defects = [new PointDefect(Site: default, Models.Al)] };

        long purePoints = pure.CorrectorRule.PredictorSettings().Grid.Product;
        long alloyedPoints = alloyed.CorrectorRule.PredictorSettings().Grid.Product;

        Assert.True(alloyedPoints > purePoints);
    }
}
