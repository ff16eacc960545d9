using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Numerics.Problems;

/// <summary>Point defects whose atoms move: to rest, or with a strain of the far field.</summary>
[Trait("Tier", "Slow")]
public class RelaxationTests
{
    /// <summary>One atom a cell, and hot, so that an element's solve takes a fraction of a second.</summary>
    private static readonly Model Coarse = new(Models.FccMg, Smearing: 1.5 * Models.Ev)
    {
        Accuracy = Accuracy.Draft with { BlochGridError = 1e-3, Box = 0.93 },
        Overrides = new Overrides
        {
            Grid = new Int3(6, 6, 6),
            StencilOrder = 6,
            ResolvedRadius = 9,
        },
    };

    /// <summary>The same crystal at plain draft accuracy, on a finer grid.</summary>
    private static readonly Model Draft = Coarse with
    {
        Accuracy = Accuracy.Draft,
        Overrides = new Overrides { Grid = new Int3(7, 7, 7), StencilOrder = 6 },
    };

    [Fact]
    public async Task APeriodicRelaxationAgreesWithTheKPointSolvers()
    {
        var model = Draft with { Overrides = Draft.Overrides with { KMesh = new Int3(6, 6, 6) } };
        var repeat = new Int3(3, 3, 2);
        var byQuadrature = new QuadratureSupercellProblem(model, [Models.Vacancy], repeat) { Relax = true };
        var byKPoints = new KPointSupercellProblem(model, [Models.Vacancy], repeat) { Relax = true };

        var sampled = await Models.Solve(byQuadrature);
        var exact = await Models.Solve(byKPoints);

        Assert.True(RelaxationEnergy(exact) < -0.005 * Models.Ev);
        Assert.Equal(RelaxationEnergy(exact), RelaxationEnergy(sampled), 0.002 * Models.Ev);
        ResolvedAtoms.AssertSamePositions(exact, sampled, 0.005);
        AssertAtRest(sampled);
    }

    /// <summary>A uniformly strained perfect crystal is at rest, even where mesh meets atoms.</summary>
    [Fact]
    public async Task ThePatchTestLeavesNoForceAnywhere()
    {
        var model = new Model(Models.HcpMg, Smearing: 1.2 * Models.Ev)
        {
            Accuracy = Accuracy.Draft with { BlochGridError = 1e-3, KSpan = 5, Box = 0.7 },
            Strain = Mat3.FromComponents([0.02, -0.02, 0.02, 0.02, 0.02, 0.02]),
            Overrides = new Overrides
            {
                Grid = new Int3(6, 6, 10),
                StencilOrder = 4,
                ResolvedRadius = 9,
                SampledRadius = 14,
            },
        };

        var outcome = await Models.Solve(RelaxedSpecimen(model, defects: [], atoms: 2000));

        var field = outcome.ResultAs<EmbeddedDefectResult>().ElasticField!;
        Assert.Equal(0, outcome.History.RelaxationSteps);
        AssertAtRest(outcome);
        Assert.InRange(field.LargestNodeForce, 0, 1e-6 * Models.MevPerAngstrom);
    }

    [Fact]
    public async Task SharingElementSolvesChangesTheEnergyByUnderAMillielectronvolt()
    {
        var problem = RelaxedSpecimen(Coarse, [Models.Vacancy], atoms: 60);
        var unshared = Coarse with { Overrides = Coarse.Overrides with { ShareElements = false } };

        var outcome = await Models.Solve(problem);
        var shared = outcome.ResultAs<EmbeddedDefectResult>();
        var direct = await Models.Solve<EmbeddedDefectResult>(problem with { Model = unshared });

        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{outcome.History.Discretisation!.Atoms} atoms: "
                + $"{shared.FormationEnergy / Models.Ev} and {direct.FormationEnergy / Models.Ev} eV; "
                + $"{shared.ElasticField}; {direct.ElasticField}"
        );
        Assert.True(direct.ElasticField!.DirectSolves > 100 + shared.ElasticField!.DirectSolves);
        Assert.True(shared.RelaxationEnergy < -0.005 * Models.Ev);
        Assert.Equal(direct.FormationEnergy, shared.FormationEnergy, 0.001 * Models.Ev);
    }

    [Fact]
    public async Task AFarFieldStrainIsACrystalBuiltWithThatStrain()
    {
        static async Task<double> VacancyEnergy(Model model)
        {
            var problem = new EmbeddedDefectProblem(model, [Models.Vacancy], Atoms: 60);
            return (await Models.Solve<EmbeddedDefectResult>(problem)).FormationEnergy;
        }

        var strained = Draft with { Strain = Mat3.FromComponents([0.02, -0.01, -0.01, 0.02, 0, 0]) };
        var built = Draft with { Crystal = Draft.Crystal.Deformed(strained.Deformation) };

        Assert.Equal(await VacancyEnergy(built), await VacancyEnergy(strained), 0.01 * Models.Ev);
    }

    [Fact]
    public async Task TheResolvedRegionGrowsWhenItsEdgeIsTooStrained()
    {
        var model = Coarse with
        {
            Accuracy = Coarse.Accuracy with { ResolvedSpacings = 1.2 },
            Overrides = Coarse.Overrides with { ResolvedRadius = null },
        };
        var solute = new PointDefect(Site: default, Models.Al);

        var outcome = await Models.Solve(RelaxedSpecimen(model, [solute], atoms: 2000));

        var settings = Assert.IsType<CoarseGrainedDiscretisation>(outcome.History.Discretisation).Corrector;
        var field = outcome.ResultAs<EmbeddedDefectResult>().ElasticField!;
        Assert.True(settings.ResolvedRadius > 1.4 * model.Crystal.NearestNeighbourDistance);
        Assert.InRange(field.EdgeStrain, 0, ElasticSpecimen.LargestEdgeStrain);
        Assert.True(field.RelaxationVolume < 0, "Aluminium is the smaller atom.");
    }

    [Fact]
    public async Task ARunThatGoesOnFromAnotherSizeEndsWhereAFreshOneDoes()
    {
        var model = new Model(StandardLattice.Fcc.Build(Models.Mg, 8.75), Smearing: 0.8 * Models.Ev)
        {
            Accuracy = Accuracy.Draft,
            Overrides = new Overrides { ResolvedRadius = 9 },
        };
        var small = RelaxedSpecimen(model, [Models.Vacancy], atoms: 100);
        var large = small with { Atoms = 20_000 };

        var sweep = await Models.SolveAll([small, large]);
        var continued = sweep[1];
        var fresh = await Models.Solve(large);

        var relaxationMev = sweep.Add(fresh).Select(outcome => 1e3 * RelaxationEnergy(outcome) / Models.Ev);
        TestContext.Current.TestOutputHelper!.WriteLine($"meV: {string.Join(", ", relaxationMev)}");
        Assert.Equal(
            fresh.ResultAs<EmbeddedDefectResult>().FormationEnergy,
            continued.ResultAs<EmbeddedDefectResult>().FormationEnergy,
            2e-4 * Models.Ev
        );
        Assert.Equal(fresh.History.Discretisation!.Atoms, continued.History.Discretisation!.Atoms);
        Assert.True(continued.History.ScfIterations < fresh.History.ScfIterations / 4);
    }

    private static EmbeddedDefectProblem RelaxedSpecimen(
        Model model,
        ImmutableArray<PointDefect> defects,
        long atoms
    )
    {
        return new EmbeddedDefectProblem(model, defects, atoms) { Relax = true };
    }

    private static double RelaxationEnergy(Outcome outcome) => outcome.Result!.RelaxationEnergy!.Value;

    private static void AssertAtRest(Outcome outcome)
    {
        var atoms = outcome.History.ResolvedAtoms;
        Assert.All(atoms, atom => Assert.InRange(atom.Force.Length, 0, Models.MevPerAngstrom));
    }
}
