using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Problems.Cells;

namespace Dft.Tests.Numerics.Problems;

/// <summary>
/// Perfect magnesium by the k-point solver, against ABINIT 9.6.2 with the same potential: 12 Ha,
/// 12 × 12 × 8 k-points, ixc 7, occopt 3, tsmear 0.8 eV.
/// </summary>
public class PerfectCellTests
{
    private const double Smearing = 0.8 * Models.Ev;

    [Fact]
    public async Task ShearedMagnesiumAgreesWithAbinit()
    {
        var cell = new Mat3(
            new Vec3(6.23675, 0, 0.092625),
            new Vec3(-3.0114208626, 5.2674912653, -0.0463125),
            new Vec3(0, 0.10068, 10.11834)
        );
        var model = new Model(Models.HcpMg with { Cell = cell }, Smearing);

        var outcome = await Models.Solve(new PerfectCellProblem(model));

        // ABINIT's F and −σS are those of the whole cell, which has two atoms.
        var bulk = outcome.ResultAs<PeriodicCellResult>().Bulk;
        Assert.Equal(-1.7996485271, 2 * bulk.FreeEnergyPerAtom.Value, 1e-3 * Models.Ev);
        Assert.Equal(-0.0665360624, 2 * Smearing * bulk.FreeEnergyPerAtom.Slope, 1e-3 * Models.Ev);

        var abinitForce = new Vec3(-0.00017947934, -0.00025819515, 4.6934892e-05);
        Near.Equal(abinitForce, outcome.History.ResolvedAtoms[0].Force, 0.5 * Models.MevPerAngstrom);

        double[] abinitStress =
        [
            9.4982488e-06,
            -1.8586836e-05,
            5.7179441e-06,
            4.2169143e-06,
            6.0694340e-06,
            1.1882519e-05,
        ];
        Near.Equal(Mat3.FromComponents(abinitStress), bulk.Stress, 0.01 * Models.GPa);
    }

    /// <summary>
    /// ABINIT finds no stress at a = 6.175 and c = 10.068 bohr, and these constants at 0.5% strain.
    /// </summary>
    [Fact]
    public async Task MagnesiumsLatticeAndElasticConstantsAgreeWithAbinit()
    {
        var guess = LatticeSearch.Guess(StandardLattice.Hcp.Build(Models.Mg, 8));
        var model = new Model(guess, Smearing) { Accuracy = Accuracy.Draft };

        var outcome = await Models.Solve(
            new PerfectCellProblem(model) { FindLattice = true, Elastic = true }
        );

        Near.Equal(new Vec3(6.175, 6.175, 10.068), outcome.Problem.Model.Crystal.Cell.RowLengths, 0.01);

        var elasticity = outcome.ResultAs<PeriodicCellResult>().Elasticity!;
        void AssertConstant(int i, int j, double abinitGPa) =>
            Assert.Equal(abinitGPa, elasticity.Constant(i - 1, j - 1) / Models.GPa, 0.04 * abinitGPa);
        AssertConstant(1, 1, 48.7);
        AssertConstant(1, 2, 20.0);
        AssertConstant(1, 3, 15.6);
        AssertConstant(3, 3, 51.1);
        AssertConstant(4, 4, 12.6);
    }
}
