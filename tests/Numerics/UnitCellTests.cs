using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Tests.Numerics;

public class UnitCellTests
{
    private static readonly UnitCellProblem Alloy = new(Models.Triclinic, Mat3.Identity, new(new(8, 8, 10), 8, new(2, 2, 2), 0.04, 1e-8, 60, UseSymmetry: true));
    private static readonly UnitCellProblem WithEveryTerm = Alloy with { Reference = Models.NonlocalAlloy, Settings = Alloy.Settings with { Functional = Functional.Pbe } };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ForcesAreTheFreeEnergysFiniteDifferences(bool projectorsCoreAndPbe)
    {
        Vec3[] move = [new(0.3, -0.5, 0.2), new(0.6, 0.1, -0.7)];
        var problem = projectorsCoreAndPbe ? WithEveryTerm : Alloy;
        double slope = Models.Slope(t => FreeEnergy(problem with { Reference = problem.Reference.Displaced([t * move[0], t * move[1]]) }), 1e-3);
        Assert.Equal(-slope, UnitCellSolver.Solve(problem).Forces.Zip(move, (force, direction) => force.Dot(direction)).Sum(), 1e-7);
    }

    [Theory]
    [InlineData("triclinic")]
    [InlineData("hexagonal, deformed")]
    [InlineData("projectors, core and PBE")]
    public void StressIsTheFreeEnergysFiniteDifference(string kind)
    {
        var strain = Mat3.FromComponents([0.7, -0.2, 0.4, 0.5, -0.3, 0.6]);
        var problem = kind switch
        {
            "triclinic" => Alloy,
            "hexagonal, deformed" => Alloy with { Reference = Models.HcpMg, Deformation = new(new(1.01, 0.02, 0), new(0, 0.98, 0.01), new(0.03, 0, 1)) },
            _ => WithEveryTerm,
        };
        double slope = Models.Slope(t => FreeEnergy(problem with { Deformation = problem.Deformation * (Mat3.Identity + t * strain) }), 2e-4);
        Assert.Equal(slope / problem.Crystal.Volume, UnitCellSolver.Solve(problem).Stress.Contract(strain), 1e-4 * Models.GPa);
    }

    [Fact]
    public void EntropyIsMinusTheFreeEnergysSlopeBySmearing() => Assert.Equal(
        -Models.Slope(step => FreeEnergy(Alloy with { Settings = Alloy.Settings with { Smearing = Alloy.Settings.Smearing + step } }), 1e-4), UnitCellSolver.Solve(Alloy).Entropy, 1e-4);

    [Fact]
    public void SymmetryOnAndOffAgree()
    {
        var problem = new UnitCellProblem(Models.HcpMg, Mat3.Identity, Alloy.Settings with { Grid = new(6, 6, 10), KMesh = new(3, 3, 2) });
        var (on, off) = (UnitCellSolver.Solve(problem), UnitCellSolver.Solve(problem with { Settings = problem.Settings with { UseSymmetry = false } }));
        Assert.Equal(off.FreeEnergy, on.FreeEnergy, 1e-8);
        Near.Equal(off.Stress, on.Stress, 1e-3 * Models.GPa);
    }

    /// <summary>ABINIT 9.6.2 with the same potential: 12 Ha, 12 × 12 × 8 k-points, ixc 7, occopt 3, tsmear 0.8 eV.</summary>
    [Fact]
    public async Task ShearedMagnesiumAgreesWithAbinit()
    {
        var cell = new Mat3(new(6.23675, 0, 0.092625), new(-3.0114208626, 5.2674912653, -0.0463125), new(0, 0.10068, 10.11834));
        var found = await Models.Solve(new() { Crystal = Models.HcpMg with { Cell = cell }, Smearing = 0.8 * Models.Ev, Method = Method.Bloch });
        var bulk = found.Bulk!;
        Assert.Equal(-1.7996485271, 2 * bulk.FreeEnergyPerAtom.Value, 1e-3 * Models.Ev);
        Assert.Equal(-0.0665360624, 2 * 0.8 * Models.Ev * bulk.FreeEnergyPerAtom.Slope, 1e-3 * Models.Ev);
        Near.Equal(new Vec3(-0.00017947934, -0.00025819515, 4.6934892e-05), found.ResolvedAtoms[0].Force, 0.5 * Models.MevPerAngstrom);
        Near.Equal(Mat3.FromComponents([9.4982488e-06, -1.8586836e-05, 5.7179441e-06, 4.2169143e-06, 6.0694340e-06, 1.1882519e-05]), bulk.Stress, 0.01 * Models.GPa);
    }

    /// <summary>ABINIT 9.6.2, with the settings above: no stress at a = 6.175 and c = 10.068 bohr, and these constants at 0.5% strain.</summary>
    [Fact]
    public async Task MagnesiumsLatticeAndElasticConstantsAgreeWithAbinit()
    {
        var found = await Models.Solve(new()
        {
            Crystal = Dft.Numerics.Mechanics.LatticeSearch.Guess(StandardLattice.Hcp.Build(Models.Mg, 8)),
            FindLattice = true,
            Smearing = 0.8 * Models.Ev,
            Method = Method.Bloch,
            Accuracy = Accuracy.Draft,
            Elastic = true,
        });
        Near.Equal(new Vec3(6.175, 6.175, 10.068), found.Study.Crystal.Cell.RowLengths, 0.01);
        Assert.All([(0, 0, 48.7), (0, 1, 20.0), (0, 2, 15.6), (2, 2, 51.1), (3, 3, 12.6)], ((int I, int J, double GPa) c) =>
            Assert.Equal(c.GPa, found.Elasticity!.Constant(c.I, c.J) / Models.GPa, 0.04 * c.GPa));
    }

    private static double FreeEnergy(UnitCellProblem problem) => UnitCellSolver.Solve(problem).FreeEnergy;
}
