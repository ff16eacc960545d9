using Dft.Numerics.Energies;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Cells;
using Dft.Numerics.Quadrature;

namespace Dft.Tests.Numerics.Problems;

/// <summary>A periodic cell by a quadrature at every grid point, against the same cell by orbitals.</summary>
[Trait("Tier", "Slow")]
public class FullResolutionTests
{
    /// <summary>Hot, with no symmetry, and with projectors, a core and PBE.</summary>
    private static readonly Model Hot = new(Models.NonlocalAlloy, Smearing: 5 * Models.Ev)
    {
        Functional = Functional.Pbe,
        Overrides = new Overrides { Grid = new Int3(8, 8, 9), StencilOrder = 6 },
    };

    private static readonly Lazy<Task<Outcome>> ByOrbitals = new(SolveByOrbitals);

    [Theory]
    [InlineData(nameof(QuadratureRule.Gauss))]
    [InlineData(nameof(QuadratureRule.ClenshawCurtis))]
    public async Task EachRuleGivesTheKPointSolversEnergyEntropyForcesAndStress(string rule)
    {
        var sampled = await Models.Solve(new FullResolutionProblem(Hot, Enum.Parse<QuadratureRule>(rule)));
        var exact = await ByOrbitals.Value;

        var expected = exact.ResultAs<PeriodicCellResult>();
        var found = sampled.ResultAs<PeriodicCellResult>();
        Assert.Equal(expected.FreeEnergyPerAtom, found.FreeEnergyPerAtom, 0.003 * Models.Ev);
        Assert.Equal(expected.Bulk.FermiLevel, found.Bulk.FermiLevel, 0.003 * Models.Ev);

        // The free energy's slope by the smearing is minus the entropy.
        Assert.Equal(expected.Bulk.FreeEnergyPerAtom.Slope, found.Bulk.FreeEnergyPerAtom.Slope, 0.003);
        ResolvedAtoms.AssertSameForces(exact, sampled, 8 * Models.MevPerAngstrom);
        Near.Equal(expected.Bulk.Stress, found.Bulk.Stress, 0.1 * Models.GPa);
    }

    private static Task<Outcome> SolveByOrbitals()
    {
        var model = Hot with { Overrides = Hot.Overrides with { KMesh = new Int3(4, 4, 3) } };
        return Models.Solve(new PerfectCellProblem(model));
    }
}
