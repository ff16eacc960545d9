using Dft.Actors;
using Dft.Numerics;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Studies;

namespace Dft.Tests.Actors;

/// <summary>Several point defects, and interstitials.</summary>
public class ComplexTests
{
    private static readonly Study Supercell = Models.HotVacancy with { Smearing = 0.8 * Models.Ev, Accuracy = Accuracy.Normal, Atoms = null, Overrides = new() };

    /// <summary>ABINIT 9.6.2 with the same potential: 8 Ha, and 4 × 4 × 8 k-points shifted along c.</summary>
    [Fact]
    public Task ADivacancyAgreesWithAbinit() => Agrees(1.26265, 0.030, Supercell with { Repeat = new(3, 3, 1), Defects = [Models.Vacancy, new(new(new(1, 0, 0), 0), null)] });

    /// <summary>In the octahedral site. Likewise, at 9 Ha and 6 × 6 × 4.</summary>
    [Fact]
    public Task ASelfInterstitialAgreesWithAbinit() =>
        Agrees(5.59193, 0.050, Supercell with { Repeat = new(2, 2, 2), Defects = [new(Site.Beside(Models.HcpMg, new(2.0 / 3, 1.0 / 3, 0.25)), Models.Mg)] });

    [Fact]
    public async Task AnInterstitialWithProjectorsHasTheKPointSolversEnergy()
    {
        var crystal = Models.FccMg with { Atoms = [new(Models.Soft, default)] };
        var study = Models.HotVacancy with
        {
            Crystal = crystal,
            Accuracy = Accuracy.Normal,
            Atoms = null,
            Repeat = new(2, 2, 2),
            Defects = [new(Site.Beside(crystal, new(0.5, 0.5, 0.5)), Models.Soft)],
            Overrides = new() { Grid = new(8, 8, 8), StencilOrder = 8 },
        };
        var (sampled, exact) = (await Models.Solve(study), await Models.Solve(study with { Method = Method.Bloch }));
        Assert.Equal(exact.FormationEnergy!.Value, sampled.FormationEnergy!.Value, 0.03 * Models.Ev);
        Assert.Equal(9, sampled.Atoms);
    }

    [Fact]
    public async Task FarApartVacanciesHaveACoreEachAndDoNotBind()
    {
        var one = await Models.Solve(Models.HotVacancy);
        var two = await Models.Solve(Models.HotVacancy with { Defects = [Models.Vacancy, new(new(new(700, -300, 500), 0), null)] });
        Assert.Equal(0, two.BindingEnergy!.Value, 0.002 * Models.Ev);
        Assert.Equal(2 * one.FormationEnergy!.Value, two.FormationEnergy!.Value, 0.002 * Models.Ev);
        Assert.InRange((double)two.Fields!.Grid.Size / one.Fields!.Grid.Size, 1, 3);
        var far = new Vec3(700, -300, 500) * Models.HcpMg.Cell;
        Assert.Equal((12, 12), (two.ResolvedAtoms.Count(atom => atom.Position.Length < 7), two.ResolvedAtoms.Count(atom => (atom.Position - far).Length < 7)));
    }

    [Fact]
    public async Task ARunThatGoesOnFromAnotherSizeEndsWhereAFreshOneDoes()
    {
        var small = Supercell with
        {
            Crystal = StandardLattice.Fcc.Build(Models.Mg, 8.75),
            Accuracy = Accuracy.Draft,
            Relax = true,
            Atoms = 100,
            Overrides = new() { ResolvedRadius = 9 },
        };
        var large = small with { Atoms = 20_000 };
        var swept = (await Dft.Actors.Hosting.Run.Studies([small, large], new() { Threads = 2 }, TestContext.Current.CancellationToken))!.Findings;
        var fresh = await Models.Solve(large);
        TestContext.Current.TestOutputHelper!.WriteLine($"meV: {string.Join(", ", swept.Add(fresh).Select(found => 1e3 * found.RelaxationEnergy / Models.Ev))}");
        Assert.Equal(fresh.FormationEnergy!.Value, swept[1].FormationEnergy!.Value, 2e-4 * Models.Ev);
        Assert.Equal(fresh.Atoms, swept[1].Atoms);
        Assert.True(swept[1].ScfIterations < fresh.ScfIterations / 4);
    }

    /// <summary>ABINIT 9.6.2 finds no stress at this lattice, and 0.6465 eV for a vacancy in 96 sites, at 8 Ha and 3 × 3 × 2 k-points shifted along c.</summary>
    [Fact]
    public async Task TheLibrariesPublicApiSolvesACellAndAVacancy()
    {
        var magnesium = new Material(
            [[6.175, 0, 0], [-6.175 / 2, 6.175 * Math.Sqrt(0.75), 0], [0, 0, 10.068]], ["Mg", "Mg"], [[0, 0, 0], [1.0 / 3, 2.0 / 3, 0.5]], 0.8 * Models.Ev, accuracy: AccuracyLevel.Draft);
        Assert.All(magnesium.Solve().Stress, stress => Assert.Equal(0, stress, 0.1 * Models.GPa));
        var vacancy = await DefectSolver.SolveAsync(magnesium, [([0, 0, 0], null)], 1_000_000, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(0.6465, vacancy.FormationEnergy / Models.Ev, 0.02);
        await Assert.ThrowsAsync<ArgumentException>(() => DefectSolver.SolveAsync(magnesium, [([0.5, 0, 0], null)], 100, cancellation: TestContext.Current.CancellationToken));
    }

    private static async Task Agrees(double abinitEv, double toleranceEv, Study study)
    {
        double found = (await Models.Solve(study)).FormationEnergy!.Value / Models.Ev;
        TestContext.Current.TestOutputHelper!.WriteLine($"{found:F4} eV against {abinitEv:F4}");
        Assert.Equal(abinitEv, found, toleranceEv);
    }
}
