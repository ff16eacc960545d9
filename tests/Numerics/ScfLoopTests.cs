using Dft.Numerics.Scf;

namespace Dft.Tests.Numerics;

/// <summary>The self-consistency loop, on maps whose fixed points are known exactly.</summary>
public class ScfLoopTests
{
    private static readonly ScfLoop Loop = new(Tolerance: 1e-10, ScfLoop.DefaultMaxIterations);

    /// <summary>
    /// The map is v → v* + A (v − v*). One eigenvalue of A is below −1, as in charge sloshing, so repeating
    /// the map without a mixer would diverge.
    /// </summary>
    [Fact]
    public async Task ALinearMapReachesItsFixedPoint()
    {
        var fixedPoint = new Vec3(0.3, -1.2, 0.7);
        var response = new Mat3(new Vec3(-3, 0.4, 0), new Vec3(0.4, 0.5, 0.1), new Vec3(0, 0.1, -0.2));
        SpinField Output(SpinField input)
        {
            Vec3 error = AsVector(input) - fixedPoint;
            return SpinField.WithoutSpin(Vec3.Flatten([fixedPoint + error * response]));
        }

        var map = new AnalyticMap(SpinField.WithoutSpin([0, 0, 0]), Output);
        List<(int Number, double Residual)> reports = [];

        var result = await Loop.Converge(map, PulayMixer.Empty, (number, size) =>
            reports.Add((number, size))
        );

        Assert.True(result.Converged);
        Near.Equal(fixedPoint, AsVector(result.State), 1e-9);

        // Pulay's method solves n linear equations from n + 1 iterations, so the fifth is nearly exact.
        Assert.InRange(result.Residuals[4], 0, 1e-6);

        // The loop stops at the first residual within its tolerance, and reports each on the way.
        Assert.All(result.Residuals[..^1], residual => Assert.True(residual > Loop.Tolerance));
        Assert.Equal(result.Residuals, reports.Select(report => report.Residual));
        Assert.Equal(Enumerable.Range(1, reports.Count), reports.Select(report => report.Number));
    }

    /// <summary>
    /// Stoner's model for one level: an electron feels the repulsion U of the other spin's occupation, and
    /// the Fermi level is U/2. The magnetisation m = n↑ − n↓ then obeys m = tanh(Um/4σ). With U/4σ = ln 3 its
    /// root is 1/2, and with U/4σ below 1 it has only the root 0.
    /// </summary>
    [Theory]
    [InlineData(1.0986122886681098, 0.5)]
    [InlineData(0.8, 0)]
    public async Task TwoSpinChannelsReachStonersMagnetisation(double coupling, double magnetisation)
    {
        const double smearing = 0.05;
        double repulsion = 4 * smearing * coupling;
        double Occupation(double[] potential) =>
            1 / (1 + Math.Exp((potential[0] - repulsion / 2) / smearing));
        SpinField Output(SpinField input)
        {
            double up = Occupation(input.Channels[0]);
            double down = Occupation(input.Channels[1]);
            return TwoChannels(repulsion * down, repulsion * up);
        }

        // The first guess is the potential of n↑ = 0.95 and n↓ = 0.1.
        var map = new AnalyticMap(TwoChannels(0.1 * repulsion, 0.95 * repulsion), Output);

        var result = await Loop.Converge(map, PulayMixer.Empty);

        Assert.True(result.Converged);
        Assert.Equal((1 + magnetisation) / 2, Occupation(result.State.Channels[0]), 1e-8);
        Assert.Equal((1 - magnetisation) / 2, Occupation(result.State.Channels[1]), 1e-8);
    }

    /// <summary>The map v → v + 1 has no fixed point.</summary>
    [Fact]
    public async Task TheLoopGivesUpAtItsLimit()
    {
        var map = AnalyticMap.OfOneValue(potential => potential + 1);
        var limited = Loop with { MaxIterations = 5 };

        var result = await limited.Converge(map, PulayMixer.Empty);

        Assert.False(result.Converged);
        Assert.Equal(5, result.Residuals.Length);
        Assert.Equal(5, map.Applications);
    }

    /// <summary>The map v → 1 is solved by the second iteration.</summary>
    [Fact]
    public async Task TheLastIterationAllowedMayStillConverge()
    {
        var limited = Loop with { MaxIterations = 2 };

        var result = await limited.Converge(AnalyticMap.OfOneValue(_ => 1), PulayMixer.Empty);

        Assert.True(result.Converged);
        Assert.Equal(2, result.Residuals.Length);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public async Task AResidualThatIsNotFiniteEndsTheLoopAtOnce(double overflow)
    {
        // The first iteration takes 0 to 1, and the second overflows.
        var map = AnalyticMap.OfOneValue(potential => potential == 0 ? 1 : overflow);

        var result = await Loop.Converge(map, PulayMixer.Empty);

        Assert.False(result.Converged);
        Assert.Equal(2, map.Applications);
        Assert.Equal(overflow, result.Residuals[^1]);
    }

    private static Vec3 AsVector(SpinField field) => Vec3.Unflatten(field.Unpolarised)[0];

    private static SpinField TwoChannels(double up, double down)
    {
        double[] upChannel = [up];
        double[] downChannel = [down];
        return new SpinField([upChannel, downChannel]);
    }

    /// <summary>A map given by a formula. The state of an iteration is its input.</summary>
    private sealed class AnalyticMap(SpinField firstGuess, Func<SpinField, SpinField> output)
        : IKohnShamMap<SpinField>
    {
        public int Applications { get; private set; }

        /// <summary>The map of a potential that is one number, and is first guessed to be zero.</summary>
        public static AnalyticMap OfOneValue(Func<double, double> formula)
        {
            SpinField Output(SpinField input) => SpinField.WithoutSpin([formula(input.Unpolarised[0])]);
            return new AnalyticMap(SpinField.WithoutSpin([0]), Output);
        }

        public Task<ScfIterate<SpinField>> ApplyToFirstGuess() => Apply(firstGuess);

        public Task<ScfIterate<SpinField>> Apply(SpinField potential)
        {
            Applications++;
            double[] change = Fields.Subtract(output(potential).Flatten(), potential.Flatten());
            double residual = Math.Sqrt(Fields.Dot(change, change));
            var step = SpinField.Unflatten(change, potential.Channels.Length);
            return Task.FromResult(new ScfIterate<SpinField>(potential, step, residual, State: potential));
        }
    }
}
