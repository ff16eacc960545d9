using Dft.Numerics.Studies;

namespace Dft.Tests.Actors;

public class RelaxationTests
{
    /// <summary>One atom a cell, and hot, so that an element's solve takes a fraction of a second.</summary>
    private static readonly Study Small = new()
    {
        Crystal = Models.FccMg,
        Smearing = 1.5 * Models.Ev,
        Method = Method.Gauss,
        Accuracy = Accuracy.Draft with { BlochGridError = 1e-3, Box = 0.93 },
        Atoms = 60,
        Defects = [Models.Vacancy],
        Relax = true,
        Overrides = new() { Grid = new(6, 6, 6), StencilOrder = 6, ResolvedRadius = 9 },
    };

    [Fact]
    public async Task APeriodicRelaxationAgreesWithTheKPointSolvers()
    {
        var study = Small with { Accuracy = Accuracy.Draft, Atoms = null, Repeat = new(3, 3, 2), Overrides = new() { Grid = new(7, 7, 7), StencilOrder = 6, KMesh = new(6, 6, 6) } };
        var (sampled, exact) = (await Models.Solve(study), await Models.Solve(study with { Method = Method.Bloch }));
        Assert.True(exact.RelaxationEnergy < -0.005 * Models.Ev);
        Assert.Equal(exact.RelaxationEnergy.Value, sampled.RelaxationEnergy!.Value, 0.002 * Models.Ev);
        Assert.All(exact.ResolvedAtoms.Zip(sampled.ResolvedAtoms), pair => Near.Equal(pair.First.Position, pair.Second.Position, 0.005));
        Assert.All(sampled.ResolvedAtoms, atom => Assert.InRange(atom.Force.Length, 0, Models.MevPerAngstrom));
    }

    [Fact]
    public async Task ThePatchTestLeavesNoForceAnywhere()
    {
        var found = await Models.Solve(Models.HotVacancy with
        {
            Smearing = 1.2 * Models.Ev,
            Accuracy = Accuracy.Draft with { BlochGridError = 1e-3, KSpan = 5, Box = 0.7 },
            Defects = [],
            Relax = true,
            Strain = Mat3.FromComponents([0.02, -0.02, 0.02, 0.02, 0.02, 0.02]),
            Overrides = new() { Grid = new(6, 6, 10), StencilOrder = 4, ResolvedRadius = 9, SampledRadius = 14 },
        });
        Assert.Equal(0, found.RelaxationSteps);
        Assert.All(found.ResolvedAtoms, atom => Assert.InRange(atom.Force.Length, 0, Models.MevPerAngstrom));
        Assert.InRange(found.ElasticField!.LargestNodeForce, 0, 1e-6 * Models.MevPerAngstrom);
    }

    [Fact]
    public async Task SharingElementSolvesChangesTheEnergyByUnderAMillielectronvolt()
    {
        var (shared, direct) = (await Models.Solve(Small), await Models.Solve(Small with { Overrides = Small.Overrides with { ShareElements = false } }));
        TestContext.Current.TestOutputHelper!.WriteLine($"{shared.Atoms} atoms: {shared.FormationEnergy / Models.Ev} and {direct.FormationEnergy / Models.Ev} eV; {shared.ElasticField}; {direct.ElasticField}");
        Assert.True(direct.ElasticField!.DirectSolves > 100 + shared.ElasticField!.DirectSolves);
        Assert.True(shared.RelaxationEnergy < -0.005 * Models.Ev);
        Assert.Equal(direct.FormationEnergy!.Value, shared.FormationEnergy!.Value, 0.001 * Models.Ev);
    }

    [Fact]
    public async Task AFarFieldStrainIsACrystalBuiltWithThatStrain()
    {
        var strained = Small with { Accuracy = Accuracy.Draft, Relax = false, Strain = Mat3.FromComponents([0.02, -0.01, -0.01, 0.02, 0, 0]), Overrides = new() { Grid = new(7, 7, 7), StencilOrder = 6 } };
        var built = strained with { Crystal = strained.Crystal.Deformed(strained.Deformation), Strain = default };
        Assert.Equal((await Models.Solve(built)).FormationEnergy!.Value, (await Models.Solve(strained)).FormationEnergy!.Value, 0.01 * Models.Ev);
    }

    [Fact]
    public async Task TheResolvedRegionGrowsWhenItsEdgeIsTooStrained()
    {
        var study = Small with { Accuracy = Small.Accuracy with { RelaxedShells = 1.2 }, Atoms = 2000, Defects = [new(default, Models.Al)], Overrides = Small.Overrides with { ResolvedRadius = null } };
        var found = await Models.Solve(study);
        Assert.True(found.DefectSettings!.ResolvedRadius > 1.4 * study.Crystal.NearestNeighbourDistance);
        Assert.InRange(found.ElasticField!.EdgeStrain, 0, Rules.LargestEdgeStrain);
        Assert.True(found.ElasticField.RelaxationVolume < 0, "Aluminium is the smaller atom.");
    }

    [Fact]
    public async Task TheErrorBarCoversTheDifferenceFromTheKPointSolver()
    {
        var study = Small with { Relax = false, Atoms = null, Repeat = new(2, 2, 2), Accuracy = Accuracy.Draft, ErrorBar = true, Overrides = new() };
        var (rough, exact) = (await Models.Solve(study), await Models.Solve(study with { Method = Method.Bloch, Accuracy = Accuracy.Normal, ErrorBar = false }));
        Assert.Equal(["grid", "box", "order", "sampling"], rough.ErrorBar!.Sources.Select(source => source.Name));
        Assert.InRange(rough.ErrorBar.Total / Math.Abs(rough.FormationEnergy!.Value - exact.FormationEnergy!.Value), 1, 5);
    }
}
