using Dft.Numerics.Relaxations;

namespace Dft.Tests.Numerics;

/// <summary>
/// The relaxation loop, on two atoms in the harmonic well E = ½ Σ (u − u*) · K (u − u*). The warm start of an
/// evaluation is its serial number, which is 0 at the start.
/// </summary>
public class RelaxerTests
{
    /// <summary>K. Its eigenvalues span a factor of about 20, and its axes are oblique.</summary>
    private static readonly Mat3 Stiffness = new(
        new Vec3(1.0, 0.2, 0.05),
        new Vec3(0.2, 0.3, -0.04),
        new Vec3(0.05, -0.04, 0.07)
    );

    /// <summary>u*. It is several steps away from the start, which is u = 0.</summary>
    private static readonly Vec3[] Minimum = [new Vec3(0.4, -0.3, 0.5), new Vec3(-0.2, 0.1, 0.35)];

    private static readonly Relaxer Relaxer = new(ForceTolerance: 1e-8, Relaxer.DefaultMaxSteps);

    /// <summary>The start, and then every evaluation of the model.</summary>
    private readonly List<Evaluation<int>> evaluations = [];

    /// <summary>Those of which the relaxer said that the atoms moved away from them.</summary>
    private readonly List<Evaluation<int>> departures = [];

    [Fact]
    public async Task TheAtomsReachTheMinimumInBoundedSteps()
    {
        var relaxation = await Relax(Relaxer);

        Assert.True(relaxation.IsAtRest);
        Near.Equal(Minimum[0], relaxation.End.Displacements[0], 1e-6);
        Near.Equal(Minimum[1], relaxation.End.Displacements[1], 1e-6);

        // Each evaluation starts from the one before it, and each but the last leads to a step.
        Assert.Equal(relaxation.Steps, relaxation.End.WarmStart);
        Assert.Equal(evaluations[..^1], departures);

        double longestMove = evaluations.Zip(evaluations.Skip(1), LargestMove).Max();
        Assert.Equal(Optimizer.ShortStep, longestMove, 1e-14);
    }

    /// <summary>The forces are linear, so the trapezium rule is exact at every step.</summary>
    [Fact]
    public async Task TheWorkAlongThePathIsTheFallInEnergy()
    {
        await Relax(Relaxer);

        var start = evaluations[0];
        var path = PathIntegral.StartingAt(start.Displacements);
        foreach (var evaluation in evaluations)
        {
            path = path.MovedTo(evaluation.Displacements).WithForces(evaluation.Forces);
            Assert.Equal(evaluation.Energy - start.Energy, path.Energy, 1e-14);
        }

        Assert.Equal(-start.Energy, path.Energy, 1e-13);
    }

    [Fact]
    public void BetterForcesAtTheSamePlaceReplaceRoughOnesInTheWork()
    {
        var start = Well(new Vec3[2], serialNumber: 0);
        var end = Well(Minimum, serialNumber: 1);
        Vec3[] roughForces = [new Vec3(0.01, 0, 0), new Vec3(0, -0.02, 0)];
        var path = PathIntegral.StartingAt(start.Displacements).WithForces(start.Forces);

        var rough = path.MovedTo(Minimum).WithForces(roughForces);
        var precise = rough.MovedTo(Minimum).WithForces(end.Forces);

        Assert.NotEqual(-start.Energy, rough.Energy, 1e-4);
        Assert.Equal(-start.Energy, precise.Energy, 1e-14);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public async Task TheRelaxerGivesUpAtItsLimit(int maxSteps)
    {
        var relaxation = await Relax(Relaxer with { MaxSteps = maxSteps });

        Assert.False(relaxation.IsAtRest);
        Assert.Equal(maxSteps, relaxation.Steps);
        Assert.Equal(maxSteps + 1, evaluations.Count);
        Assert.Same(evaluations[^1], relaxation.End);
    }

    /// <summary>Its forces mean nothing, so they do not show rest even if they vanish.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    public async Task AnInvalidEvaluationEndsTheRelaxation(double force)
    {
        Vec3[] forces = [new Vec3(force, 0, 0), default];
        Evaluation<int> FailAtTheSecondStep(Evaluation<int> exact) =>
            exact.WarmStart == 2 ? exact with { IsValid = false, Forces = forces } : exact;

        var relaxation = await Relax(Relaxer, FailAtTheSecondStep);

        Assert.False(relaxation.IsAtRest);
        Assert.False(relaxation.End.IsValid);
        Assert.Equal(2, relaxation.Steps);
        Assert.Equal(3, evaluations.Count);
    }

    [Fact]
    public async Task SmallButRoughForcesAreEvaluatedAgainWithoutAMove()
    {
        // This model is precise only when it is asked twice for the same positions.
        Evaluation<int> RoughAfterAMove(Evaluation<int> exact) =>
            exact with
            {
                IsPrecise = LargestMove(evaluations[^1], exact) == 0,
            };

        var relaxation = await Relax(Relaxer, RoughAfterAMove);

        var rough = evaluations[^2];
        Assert.False(rough.IsPrecise);
        Assert.True(relaxation.End.IsPrecise);
        Assert.True(relaxation.IsAtRest);
        Assert.Equal(rough.Displacements, relaxation.End.Displacements);

        // The large forces before it were rough too, and each led to a step. The repetition is no step.
        Assert.Equal(evaluations[..^2], departures);
        Assert.Equal(departures.Count, relaxation.Steps);
    }

    private static Evaluation<int> Well(Vec3[] displacements, int serialNumber)
    {
        Vec3[] offsets = [.. displacements.Zip(Minimum, (position, minimum) => position - minimum)];
        Vec3[] forces = [.. offsets.Select(offset => -(offset * Stiffness))];
        double energy = -Fields.Dot(Vec3.Flatten(forces), Vec3.Flatten(offsets)) / 2;
        return new Evaluation<int>(displacements, energy, forces, serialNumber);
    }

    /// <summary>The furthest that any atom moves along any axis.</summary>
    private static double LargestMove(Evaluation<int> from, Evaluation<int> to) =>
        from.Displacements.Zip(to.Displacements, (before, after) => (after - before).MaxAbs).Max();

    /// <summary>Relaxes the atoms without a preconditioner, and records what happens.</summary>
    /// <param name="relaxer">Holds the tolerance and the limit.</param>
    /// <param name="spoil">Turns each exact evaluation after the start into what the model returns.</param>
    private Task<Relaxation<int>> Relax(Relaxer relaxer, Func<Evaluation<int>, Evaluation<int>>? spoil = null)
    {
        Task<Evaluation<int>> Model(Vec3[] displacements, Evaluation<int> last)
        {
            var exact = Well(displacements, last.WarmStart + 1);
            var evaluation = spoil is null ? exact : spoil(exact);
            evaluations.Add(evaluation);
            return Task.FromResult(evaluation);
        }

        var start = Well(new Vec3[2], serialNumber: 0);
        evaluations.Add(start);
        var optimizer = Optimizer.At(start.Displacements, compliance: forces => forces, Optimizer.ShortStep);
        return relaxer.Relax(start, optimizer, departures.Add, Model);
    }
}
