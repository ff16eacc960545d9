using Dft.Numerics.Energies;
using Dft.Numerics.Studies;

namespace Dft.Tests.Actors;

public class FullResolutionTests
{
    /// <summary>Hot, with no symmetry, and with projectors, a core and PBE.</summary>
    private static readonly Study Hot = new()
    {
        Crystal = Models.NonlocalAlloy,
        Smearing = 5 * Models.Ev,
        Functional = Functional.Pbe,
        Method = Method.Bloch,
        Overrides = new() { Grid = new(8, 8, 9), StencilOrder = 6 },
    };

    private static readonly Lazy<Task<Findings>> ByOrbitals = new(() => Models.Solve(Hot with { Overrides = Hot.Overrides with { KMesh = new(4, 4, 3) } }));

    [Theory]
    [InlineData("Gauss")]
    [InlineData("ClenshawCurtis")]
    public async Task EachRuleGivesTheKPointSolversEnergyEntropyForcesAndStress(string method)
    {
        var (sampled, exact) = (await Models.Solve(Hot with { Method = Enum.Parse<Method>(method) }), await ByOrbitals.Value);
        Assert.Equal(exact.FreeEnergyPerAtom!.Value, sampled.FreeEnergyPerAtom!.Value, 0.003 * Models.Ev);
        Assert.Equal(exact.Bulk!.FermiLevel, sampled.Bulk!.FermiLevel, 0.003 * Models.Ev);
        Assert.Equal(exact.Bulk.FreeEnergyPerAtom.Slope, sampled.Bulk.FreeEnergyPerAtom.Slope, 0.003);
        Assert.All(exact.ResolvedAtoms.Zip(sampled.ResolvedAtoms), pair => Near.Equal(pair.First.Force, pair.Second.Force, 8 * Models.MevPerAngstrom));
        Near.Equal(exact.Bulk.Stress, sampled.Bulk.Stress, 0.1 * Models.GPa);
    }
}
