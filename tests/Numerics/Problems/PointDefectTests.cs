using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Numerics.Problems;

/// <summary>Unrelaxed point defects in a large specimen, against identities that must hold.</summary>
public class PointDefectTests
{
    private static readonly Lazy<Task<Outcome>> HotVacancy = new(() => Models.Solve(Models.HotVacancy));

    [Fact]
    public async Task ASpecimenWithNoDefectHasNoFormationEnergyAndNoForces()
    {
        var perfect = await Models.Solve(Models.HotVacancy with { Defects = [] });

        var atoms = perfect.History.ResolvedAtoms;
        Assert.Equal(0, FormationEnergy(perfect), 1e-5 * Models.Ev);
        Assert.Equal(13, atoms.Length);
        Assert.All(atoms, atom => Near.Equal(default, atom.Force, 0.01 * Models.MevPerAngstrom));
    }

    [Fact]
    public async Task SymmetryOnAndOffAgree()
    {
        var model = Models.HotVacancy.Model;
        var withoutSymmetry = model with { Overrides = model.Overrides with { Symmetry = false } };

        var on = await HotVacancy.Value;
        var off = await Models.Solve(Models.HotVacancy with { Model = withoutSymmetry });

        Assert.Equal(12, SymmetryOperations(on));
        Assert.Equal(1, SymmetryOperations(off));
        Assert.Equal(FormationEnergy(off), FormationEnergy(on), 1e-4 * Models.Ev);
        ResolvedAtoms.AssertSameForces(off, on, 0.05 * Models.MevPerAngstrom);
    }

    [Fact]
    public async Task OneThreadAndTwoAgreeToTheBit()
    {
        var twoThreads = await HotVacancy.Value;
        var oneThread = await Models.Solve(Models.HotVacancy, threads: 1);

        Assert.Equal(FormationEnergy(twoThreads), FormationEnergy(oneThread));
        Assert.Equal(twoThreads.History.ResolvedAtoms.AsEnumerable(), oneThread.History.ResolvedAtoms);
    }

    [Fact]
    public async Task EquivalentSitesAnywhereInTheSpecimenGiveTheSameEnergy()
    {
        var vacancy = new PointDefect(new Site(new Int3(-17, 40, 3), Basis: 1), Solute: null);

        var elsewhere = await Models.Solve(Models.HotVacancy with { Defects = [vacancy] });

        Assert.Equal(FormationEnergy(await HotVacancy.Value), FormationEnergy(elsewhere), 1e-4 * Models.Ev);
    }

    [Fact]
    public async Task DistantVacanciesCostTwiceOne()
    {
        var distant = new PointDefect(new Site(new Int3(0, 0, 5), Basis: 0), Solute: null);

        var pair = await Models.Solve(Models.HotVacancy with { Defects = [Models.Vacancy, distant] });

        Assert.Equal(2 * FormationEnergy(await HotVacancy.Value), FormationEnergy(pair), 1e-3 * Models.Ev);
    }

    [Fact]
    public async Task FarApartVacanciesHaveACoreEachAndDoNotBind()
    {
        var farCell = new Int3(700, -300, 500);
        var farVacancy = new PointDefect(new Site(farCell, Basis: 0), Solute: null);

        var one = (await HotVacancy.Value).ResultAs<EmbeddedDefectResult>();
        var pair = await Models.Solve(Models.HotVacancy with { Defects = [Models.Vacancy, farVacancy] });
        var two = pair.ResultAs<EmbeddedDefectResult>();

        Assert.Equal(0, two.BindingEnergy!.Value, 0.002 * Models.Ev);
        Assert.Equal(2 * one.FormationEnergy, two.FormationEnergy, 0.002 * Models.Ev);

        // No fields are stored for the crystal between the two.
        Assert.InRange((double)two.Fields!.Grid.Size / one.Fields!.Grid.Size, 1, 3);

        int ResolvedNeighbours(Vec3 position) =>
            pair.History.ResolvedAtoms.Count(atom => (atom.Position - position).Length < 7);
        Assert.Equal(12, ResolvedNeighbours(default));
        Assert.Equal(12, ResolvedNeighbours((Vec3)farCell * Models.HcpMg.Cell));
    }

    [Fact]
    public void ACompoundsFormationEnergyTakesTheGivenChemicalPotentials()
    {
        const double MagnesiumPotential = -1.0;
        const double AluminiumPotential = -2.5;
        var antisite = new PointDefect(new Site(Cell: default, Basis: 0), Models.Al);
        var vacancy = new PointDefect(new Site(Int3.One, Basis: 0), Solute: null);
        var problem = Models.HotVacancy with
        {
            Model = Models.HotVacancy.Model with { Crystal = Models.Triclinic },
            Defects = [antisite, vacancy],
            ChemicalPotentials = ImmutableDictionary<Ion, double>
                .Empty.Add(Models.Mg, MagnesiumPotential)
                .Add(Models.Al, AluminiumPotential),
        };

        var reservoirEnergy = problem.ReservoirEnergy(bulkFreeEnergyPerAtom: new Thermal(-99, Slope: -1));

        // One aluminium atom comes and two magnesium atoms go. The bulk's free energy plays no part.
        Assert.Equal(new Thermal(AluminiumPotential - 2 * MagnesiumPotential, Slope: 0), reservoirEnergy);
    }

    private static double FormationEnergy(Outcome outcome) =>
        outcome.ResultAs<EmbeddedDefectResult>().FormationEnergy;

    private static int SymmetryOperations(Outcome outcome)
    {
        var discretisation = Assert.IsType<CoarseGrainedDiscretisation>(outcome.History.Discretisation);
        return discretisation.Counts.SymmetryOperations;
    }
}
