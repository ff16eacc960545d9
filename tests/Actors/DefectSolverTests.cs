using Dft.Actors;
using Dft.Numerics;

namespace Dft.Tests.Actors;

/// <summary>The libraries' public API, as a program that links to them would use it.</summary>
[Trait("Tier", "Slow")]
public class DefectSolverTests
{
    /// <summary>
    /// ABINIT 9.6.2 finds no stress at this lattice, and 0.6465 eV for a vacancy in 96 sites, at 8 Ha and
    /// 3 × 3 × 2 k-points shifted along c.
    /// </summary>
    [Fact]
    public async Task TheLibrariesPublicApiSolvesACellAndAVacancy()
    {
        const double A = 6.175;
        const double C = 10.068;
        var magnesium = new Material(
            cell:
            [
                [A, 0, 0],
                [-A / 2, A * Math.Sqrt(0.75), 0],
                [0, 0, C],
            ],
            species: ["Mg", "Mg"],
            fractional:
            [
                [0, 0, 0],
                [1.0 / 3, 2.0 / 3, 0.5],
            ],
            smearing: 0.8 * Models.Ev,
            accuracy: AccuracyLevel.Draft
        );
        Assert.All(magnesium.Solve().Stress, stress => Assert.Equal(0, stress, 0.1 * Models.GPa));

        var token = TestContext.Current.CancellationToken;
        Task<DefectResult> SolveVacancy(double[] site, long atoms) =>
            DefectSolver.SolveAsync(magnesium, [(site, null)], atoms, cancellation: token);

        var vacancy = await SolveVacancy([0, 0, 0], atoms: 1_000_000);
        Assert.Equal(0.6465, vacancy.FormationEnergy / Models.Ev, 0.02);

        double[] betweenAtoms = [0.5, 0, 0];
        await Assert.ThrowsAsync<ArgumentException>(() => SolveVacancy(betweenAtoms, atoms: 100));
    }
}
