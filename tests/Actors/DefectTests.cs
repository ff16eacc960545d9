using Dft.Numerics.Corrector;
using Dft.Numerics.Studies;

namespace Dft.Tests.Actors;

/// <summary>Whole studies of defects, through the actors.</summary>
public class DefectTests
{
    private static readonly Lazy<Task<Findings>> Vacancy = new(() => Models.Solve(Models.HotVacancy));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task SamplingPointsGiveTheKPointSolversEnergyAndForcesInASmallSupercell(bool withSolute)
    {
        var study = Models.HotVacancy with
        {
            Smearing = 1.2 * Models.Ev,
            Accuracy = Accuracy.Normal,
            Atoms = null,
            Repeat = new(2, 2, 1),
            Defects = withSolute ? [Models.Vacancy, new(new(new(1, 0, 0), 1), Models.Al)] : [Models.Vacancy],
        };
        var (sampled, exact) = (await Models.Solve(study), await Models.Solve(study with { Method = Method.Bloch }));
        Assert.Equal(exact.FormationEnergy!.Value, sampled.FormationEnergy!.Value, 0.015 * Models.Ev);
        Assert.Equal(exact.ColdFormationEnergy!.Value, sampled.ColdFormationEnergy!.Value, 0.025 * Models.Ev);
        Assert.Equal(exact.FreeEnergyPerAtom!.Value, sampled.FreeEnergyPerAtom!.Value, 0.003 * Models.Ev);
        Assert.All(exact.ResolvedAtoms.Zip(sampled.ResolvedAtoms), pair => Near.Equal(pair.First.Force, pair.Second.Force, 8 * Models.MevPerAngstrom));
    }

    [Fact]
    public async Task SoTheyDoWithProjectorsACoreAndPbe()
    {
        var study = Models.HotVacancy with
        {
            Crystal = Models.FccMg with { Atoms = [new(Models.Soft, default)] },
            Functional = Dft.Numerics.Energies.Functional.Pbe,
            Accuracy = Accuracy.Normal,
            Atoms = null,
            Repeat = new(3, 2, 2),
            Overrides = new() { Grid = new(8, 8, 8), StencilOrder = 8 },
        };
        var (sampled, exact) = (await Models.Solve(study), await Models.Solve(study with { Method = Method.Bloch }));
        Assert.Equal(exact.FormationEnergy!.Value, sampled.FormationEnergy!.Value, 0.015 * Models.Ev);
        Assert.Equal(exact.ColdFormationEnergy!.Value, sampled.ColdFormationEnergy!.Value, 0.02 * Models.Ev);
        Assert.All(exact.ResolvedAtoms.Zip(sampled.ResolvedAtoms), pair => Near.Equal(pair.First.Force, pair.Second.Force, 8 * Models.MevPerAngstrom));
    }

    [Fact]
    public async Task ASpecimenWithNoDefectHasNoFormationEnergyAndNoForces()
    {
        var found = await Models.Solve(Models.HotVacancy with { Defects = [] });
        Assert.Equal(0, found.FormationEnergy!.Value, 1e-5 * Models.Ev);
        Assert.Equal(13, found.ResolvedAtoms.Length);
        Assert.All(found.ResolvedAtoms, atom => Near.Equal(default, atom.Force, 0.01 * Models.MevPerAngstrom));
    }

    [Fact]
    public async Task SymmetryOnAndOffAgree()
    {
        var (on, off) = (await Vacancy.Value, await Models.Solve(Models.HotVacancy with { Overrides = Models.HotVacancy.Overrides with { Symmetry = false } }));
        Assert.Equal((12, 1), (on.Census!.SymmetryOperations, off.Census!.SymmetryOperations));
        Assert.Equal(off.FormationEnergy!.Value, on.FormationEnergy!.Value, 1e-4 * Models.Ev);
        Assert.All(on.ResolvedAtoms.Zip(off.ResolvedAtoms), pair => Near.Equal(pair.Second.Force, pair.First.Force, 0.05 * Models.MevPerAngstrom));
    }

    [Fact]
    public async Task OneThreadAndTwoAgreeToTheBit()
    {
        var (two, one) = (await Vacancy.Value, await Models.Solve(Models.HotVacancy, threads: 1));
        Assert.Equal(two.FormationEnergy, one.FormationEnergy);
        Assert.Equal(two.ResolvedAtoms.AsEnumerable(), one.ResolvedAtoms);
    }

    [Fact]
    public async Task EquivalentSitesAnywhereInTheSpecimenGiveTheSameEnergy()
    {
        var elsewhere = await Models.Solve(Models.HotVacancy with { Defects = [new(new(new(-17, 40, 3), 1), null)] });
        Assert.Equal((await Vacancy.Value).FormationEnergy!.Value, elsewhere.FormationEnergy!.Value, 1e-4 * Models.Ev);
    }

    [Fact]
    public async Task DistantVacanciesCostTwiceOne()
    {
        var pair = await Models.Solve(Models.HotVacancy with { Defects = [Models.Vacancy, new(new(new(0, 0, 5), 0), null)] });
        Assert.Equal(2 * (await Vacancy.Value).FormationEnergy!.Value, pair.FormationEnergy!.Value, 1e-3 * Models.Ev);
    }

    [Fact]
    public void ACompoundsFormationEnergyTakesTheGivenChemicalPotentials()
    {
        var antisite = new PointDefect(new(default, 0), Models.Al);
        var study = Models.HotVacancy with
        {
            Crystal = Models.Triclinic,
            Defects = [antisite, new(new(Int3.One, 0), null)],
            ChemicalPotentials = ImmutableDictionary.CreateRange([KeyValuePair.Create(Models.Mg, -1.0), KeyValuePair.Create(Models.Al, -2.5)]),
        };
        Assert.Equal(new(-2.5 + 2 * 1.0, 0), study.ReservoirEnergy(bulkFreeEnergyPerAtom: new(-99, -1)));
    }
}
