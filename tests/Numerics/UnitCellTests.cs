using Dft.Numerics.Energies;
using Dft.Numerics.UnitCell;

namespace Dft.Tests.Numerics;

/// <summary>The k-point solver's forces, stress and entropy, against its own free energy's slopes.</summary>
public class UnitCellTests
{
    private static readonly UnitCellSettings Coarse = new(
        Grid: new Int3(8, 8, 10),
        StencilOrder: 8,
        KMesh: new Int3(2, 2, 2),
        Smearing: 0.04,
        Tolerance: 1e-8,
        MaxIterations: 60,
        UseSymmetry: true
    );

    private static readonly UnitCellProblem Alloy = new(Models.Triclinic, Mat3.Identity, Coarse);

    /// <summary>An alloy with projectors, a core and PBE.</summary>
    private static readonly UnitCellProblem WithEveryTerm = Alloy with
    {
        Reference = Models.NonlocalAlloy,
        Settings = Coarse with { Functional = Functional.Pbe },
    };

    private static readonly UnitCellProblem DeformedHexagonal = Alloy with
    {
        Reference = Models.HcpMg,
        Deformation = new Mat3(new Vec3(1.01, 0.02, 0), new Vec3(0, 0.98, 0.01), new Vec3(0.03, 0, 1)),
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ForcesAreTheFreeEnergysFiniteDifferences(bool projectorsCoreAndPbe)
    {
        var problem = projectorsCoreAndPbe ? WithEveryTerm : Alloy;
        var firstMove = new Vec3(0.3, -0.5, 0.2);
        var secondMove = new Vec3(0.6, 0.1, -0.7);
        double FreeEnergyAt(double step)
        {
            var moved = problem.Reference.Displaced([step * firstMove, step * secondMove]);
            return FreeEnergy(problem with { Reference = moved });
        }

        double slope = Models.Slope(FreeEnergyAt, 1e-3);
        var forces = UnitCellSolver.Solve(problem).Forces;

        Assert.Equal(-slope, forces[0].Dot(firstMove) + forces[1].Dot(secondMove), 1e-7);
    }

    [Theory]
    [InlineData("triclinic")]
    [InlineData("hexagonal, deformed")]
    [InlineData("projectors, core and PBE")]
    public void StressIsTheFreeEnergysFiniteDifference(string kind)
    {
        var problem = kind switch
        {
            "triclinic" => Alloy,
            "hexagonal, deformed" => DeformedHexagonal,
            _ => WithEveryTerm,
        };
        var strain = Mat3.FromComponents([0.7, -0.2, 0.4, 0.5, -0.3, 0.6]);
        double FreeEnergyAt(double step) =>
            FreeEnergy(problem with { Deformation = problem.Deformation * (Mat3.Identity + step * strain) });

        double slope = Models.Slope(FreeEnergyAt, 2e-4);
        var stress = UnitCellSolver.Solve(problem).Stress;

        Assert.Equal(slope / problem.Crystal.Volume, stress.Contract(strain), 1e-4 * Models.GPa);
    }

    [Fact]
    public void EntropyIsMinusTheFreeEnergysSlopeBySmearing()
    {
        static double FreeEnergyAt(double step) =>
            FreeEnergy(Alloy with { Settings = Coarse with { Smearing = Coarse.Smearing + step } });

        double slope = Models.Slope(FreeEnergyAt, 1e-4);

        Assert.Equal(-slope, UnitCellSolver.Solve(Alloy).Entropy, 1e-4);
    }

    [Fact]
    public void SymmetryOnAndOffAgree()
    {
        var settings = Coarse with { Grid = new Int3(6, 6, 10), KMesh = new Int3(3, 3, 2) };
        var problem = new UnitCellProblem(Models.HcpMg, Mat3.Identity, settings);

        var on = UnitCellSolver.Solve(problem);
        var off = UnitCellSolver.Solve(problem with { Settings = settings with { UseSymmetry = false } });

        Assert.Equal(off.FreeEnergy, on.FreeEnergy, 1e-8);
        Near.Equal(off.Stress, on.Stress, 1e-3 * Models.GPa);
    }

    private static double FreeEnergy(UnitCellProblem problem) => UnitCellSolver.Solve(problem).FreeEnergy;
}
