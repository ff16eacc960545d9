using System.Numerics;
using Dft.Numerics.Corrector;

namespace Dft.Tests.Numerics;

public class AlgebraTests
{
    [Fact]
    public void AVectorPrintsWithoutRoundingNoise()
    {
        var noisy = new Vec3(2.5e-21, -1e-17, 1.0 / 3);
        Assert.Equal("[0, 0, 0.333333]", noisy.ToString());
    }

    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(4, 5, 7)]
    [InlineData(9, 14, 8)]
    [InlineData(11, 2, 30)]
    [InlineData(13, 16, 3)]
    public void TheFourierTransformIsTheDirectSum(int x, int y, int z)
    {
        var counts = new Int3(x, y, z);
        var fourier = new FourierTransform(counts);
        double[] field = Models.Noise(x * y * z, 1);

        var coefficients = fourier.Analyse(field);
        foreach (var wave in counts.Points())
        {
            var error = CoefficientByDirectSum(field, counts, wave) - coefficients[counts.IndexOf(wave)];
            Assert.Equal(0, error.Magnitude, 1e-13);
        }

        double[] restored = fourier.Synthesise(coefficients);
        Assert.Equal(0, RootMeanSquareDifference(restored, field), 1e-14);
    }

    /// <summary>Plain iteration, x → x + r, diverges wherever the stiffness is over 2.</summary>
    [Fact]
    public void PulayMixingSolvesALinearProblemThatPlainIterationDivergesOn()
    {
        double[] stiffness = [0.2, 1, 3, 7];
        double[] solution = [1, -2, 3, 0.5];
        var input = new double[4];
        var mixer = PulayMixer.Empty;
        for (int iteration = 0; iteration < 7; iteration++)
        {
            double[] residual = [.. input.Select((x, i) => stiffness[i] * (solution[i] - x))];
            mixer = mixer.With(input, residual);
            input = mixer.NextInput();
        }

        Assert.Equal(0, RootMeanSquareDifference(input, solution), 1e-7);
    }

    [Fact]
    public void QuasiNewtonFindsTheBottomOfAnAnharmonicWell()
    {
        double[] stiffness = [0.5, 2, 9];
        double[] bottom = [0.3, -0.4, 0.2];
        var search = QuasiNewton.At(new double[3]);
        for (int step = 0; step < 18; step++)
        {
            double[] force = [.. search.Position.Select((x, i) => stiffness[i] * Math.Sinh(bottom[i] - x))];
            search = search.Advance(force, compliance: load => load, longestStep: 0.25);
        }

        Assert.Equal(0, RootMeanSquareDifference(search.Position, bottom), 1e-7);
    }

    /// <summary>With n inner points, the rule integrates powers of λ up to 2n + 1 from 0 to 1.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void LobattosRuleIsExactToItsDegree(int innerPoints)
    {
        var (nodes, weights) = CouplingIntegral.Lobatto(innerPoints);

        // The two ends share the weight that the inner points leave. Only the end at λ = 1 contributes.
        double endWeight = (1 - weights.Sum()) / 2;
        for (int power = 1; power <= 2 * innerPoints + 1; power++)
        {
            double innerSum = nodes.Zip(weights, (node, weight) => weight * Math.Pow(node, power)).Sum();
            Assert.Equal(1.0 / (power + 1), endWeight + innerSum, 1e-13);
        }
    }

    /// <summary>The mean of f(x) exp(−iG·x) over the grid.</summary>
    private static Complex CoefficientByDirectSum(double[] field, Int3 counts, Int3 wave)
    {
        var sum = Complex.Zero;
        foreach (var point in counts.Points())
        {
            var fractional = ((Vec3)point).Over(counts);
            double phase = -2 * Math.PI * fractional.Dot(wave);
            sum += field[counts.IndexOf(point)] * Complex.FromPolarCoordinates(1, phase);
        }

        return sum / field.Length;
    }

    private static double RootMeanSquareDifference(double[] a, double[] b) =>
        Fields.RootMeanSquare(Fields.Subtract(a, b));
}
