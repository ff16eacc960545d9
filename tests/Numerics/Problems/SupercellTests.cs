using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Tests.Numerics.Problems;

/// <summary>
/// Unrelaxed point defects in periodic supercells, by quadratures. The k-point solver and ABINIT can solve
/// the same supercells, and so check them.
/// </summary>
[Trait("Tier", "Slow")]
public class SupercellTests
{
    private static readonly Model Magnesium = new(Models.HcpMg, Smearing: 0.8 * Models.Ev);

    /// <summary>A hot crystal of ions with projectors and a core, on a coarse grid.</summary>
    private static readonly Model Nonlocal = new(
        Models.FccMg with
        {
            Atoms = [new Atom(Models.Soft, default)],
        },
        Smearing: 2 * Models.Ev
    )
    {
        Overrides = new Overrides { Grid = new Int3(8, 8, 8), StencilOrder = 8 },
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task SamplingPointsGiveTheKPointSolversEnergyAndForces(bool withSolute)
    {
        var model = Models.HotVacancy.Model with { Smearing = 1.2 * Models.Ev, Accuracy = Accuracy.Normal };
        var solute = new PointDefect(new Site(new Int3(1, 0, 0), Basis: 1), Models.Al);
        ImmutableArray<PointDefect> defects = withSolute ? [Models.Vacancy, solute] : [Models.Vacancy];
        var repeat = new Int3(2, 2, 1);

        var sampled = await Models.Solve(new QuadratureSupercellProblem(model, defects, repeat));
        var exact = await Models.Solve(new KPointSupercellProblem(model, defects, repeat));

        var expected = exact.ResultAs<SupercellResult>();
        var found = sampled.ResultAs<SupercellResult>();
        Assert.Equal(expected.FormationEnergy, found.FormationEnergy, 0.015 * Models.Ev);
        Assert.Equal(expected.ColdFormationEnergy, found.ColdFormationEnergy, 0.025 * Models.Ev);
        Assert.Equal(expected.FreeEnergyPerAtom, found.FreeEnergyPerAtom, 0.003 * Models.Ev);
        ResolvedAtoms.AssertSameForces(exact, sampled, 8 * Models.MevPerAngstrom);
    }

    [Fact]
    public async Task SamplingPointsAgreeWithTheKPointSolverWithProjectorsACoreAndPbe()
    {
        var model = Nonlocal with { Functional = Functional.Pbe };
        var repeat = new Int3(3, 2, 2);

        var sampled = await Models.Solve(new QuadratureSupercellProblem(model, [Models.Vacancy], repeat));
        var exact = await Models.Solve(new KPointSupercellProblem(model, [Models.Vacancy], repeat));

        var expected = exact.ResultAs<SupercellResult>();
        var found = sampled.ResultAs<SupercellResult>();
        Assert.Equal(expected.FormationEnergy, found.FormationEnergy, 0.015 * Models.Ev);
        Assert.Equal(expected.ColdFormationEnergy, found.ColdFormationEnergy, 0.02 * Models.Ev);
        ResolvedAtoms.AssertSameForces(exact, sampled, 8 * Models.MevPerAngstrom);
    }

    [Fact]
    public async Task AnInterstitialWithProjectorsHasTheKPointSolversEnergy()
    {
        var octahedralSite = Site.Beside(Nonlocal.Crystal, new Vec3(0.5, 0.5, 0.5));
        var interstitial = new PointDefect(octahedralSite, Models.Soft);
        var repeat = new Int3(2, 2, 2);

        var sampled = await Models.Solve(new QuadratureSupercellProblem(Nonlocal, [interstitial], repeat));
        var exact = await Models.Solve(new KPointSupercellProblem(Nonlocal, [interstitial], repeat));

        Assert.Equal(FormationEnergy(exact), FormationEnergy(sampled), 0.03 * Models.Ev);
        Assert.Equal(9, sampled.History.Discretisation!.Atoms);
    }

    /// <summary>
    /// ABINIT 9.6.2 with the same potential: 8 Ha, and 4 × 4 × 8 k-points shifted along c.
    /// </summary>
    [Fact]
    public async Task ADivacancyAgreesWithAbinit()
    {
        var neighbour = new PointDefect(new Site(new Int3(1, 0, 0), Basis: 0), Solute: null);
        var problem = new QuadratureSupercellProblem(
            Magnesium,
            [Models.Vacancy, neighbour],
            new Int3(3, 3, 1)
        );

        await AssertFormationEnergy(problem, abinitEv: 1.26265, toleranceEv: 0.030);
    }

    /// <summary>ABINIT 9.6.2 as for the divacancy, but at 9 Ha and 6 × 6 × 4 k-points.</summary>
    [Fact]
    public async Task ASelfInterstitialAgreesWithAbinit()
    {
        var octahedralSite = Site.Beside(Models.HcpMg, new Vec3(2.0 / 3, 1.0 / 3, 0.25));
        var interstitial = new PointDefect(octahedralSite, Models.Mg);
        var problem = new QuadratureSupercellProblem(Magnesium, [interstitial], new Int3(2, 2, 2));

        await AssertFormationEnergy(problem, abinitEv: 5.59193, toleranceEv: 0.050);
    }

    [Fact]
    public async Task TheErrorBarCoversTheDifferenceFromTheKPointSolver()
    {
        var normal = new Model(Models.FccMg, Smearing: 1.5 * Models.Ev);
        var draft = normal with { Accuracy = Accuracy.Draft };
        var repeat = new Int3(2, 2, 2);
        var byQuadrature = new QuadratureSupercellProblem(draft, [Models.Vacancy], repeat);
        var byKPoints = new KPointSupercellProblem(normal, [Models.Vacancy], repeat);

        var rough = await Models.Solve<SupercellResult>(byQuadrature with { EstimateError = true });
        var exact = await Models.Solve<SupercellResult>(byKPoints);

        var sources = rough.ErrorBar!.Sources.Select(source => source.Name);
        double trueError = Math.Abs(rough.FormationEnergy - exact.FormationEnergy);
        Assert.Equal(["grid", "box", "order", "sampling"], sources);
        Assert.InRange(rough.ErrorBar.Total / trueError, 1, 5);
    }

    private static double FormationEnergy(Outcome outcome) =>
        outcome.ResultAs<SupercellResult>().FormationEnergy;

    private static async Task AssertFormationEnergy(Problem problem, double abinitEv, double toleranceEv)
    {
        double foundEv = FormationEnergy(await Models.Solve(problem)) / Models.Ev;
        TestContext.Current.TestOutputHelper!.WriteLine($"{foundEv:F4} eV against {abinitEv:F4}");
        Assert.Equal(abinitEv, foundEv, toleranceEv);
    }
}
