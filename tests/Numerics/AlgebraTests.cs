using System.Numerics;
using Dft.Numerics.Corrector;

namespace Dft.Tests.Numerics;

public class AlgebraTests
{
    [Fact]
    public void AVectorPrintsWithoutRoundingNoise() => Assert.Equal("[0, 0, 0.333333]", new Vec3(2.5e-21, -1e-17, 1.0 / 3).ToString());

    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(4, 5, 7)]
    [InlineData(9, 14, 8)]
    [InlineData(11, 2, 30)]
    [InlineData(13, 16, 3)]
    public void TheFourierTransformIsTheDirectSum(int x, int y, int z)
    {
        var counts = new Int3(x, y, z);
        var (fourier, field) = (new FourierTransform(counts), Models.Noise(x * y * z, 1));
        var coefficients = fourier.Analyse(field);
        foreach (var wave in counts.Points())
        {
            var sum = counts.Points().Aggregate(Complex.Zero, (total, point) =>
                total + field[counts.IndexOf(point)] * Complex.FromPolarCoordinates(1, -2 * Math.PI * ((Vec3)point).Over(counts).Dot(wave)));
            Assert.Equal(0, (sum / field.Length - coefficients[counts.IndexOf(wave)]).Magnitude, 1e-13);
        }

        Assert.Equal(0, Fields.RootMeanSquare(Fields.Subtract(fourier.Synthesise(coefficients), field)), 1e-14);
    }

    [Fact]
    public void PulayMixingSolvesALinearProblemThatPlainIterationDivergesOn()
    {
        double[] stiffness = [0.2, 1, 3, 7], solution = [1, -2, 3, 0.5], x = new double[4];
        var mixer = PulayMixer.Empty;
        for (int i = 0; i < 7; i++)
        {
            mixer = mixer.With(x, [.. x.Select((value, j) => stiffness[j] * (solution[j] - value))]);
            x = mixer.NextInput();
        }

        Assert.Equal(0, Fields.RootMeanSquare(Fields.Subtract(x, solution)), 1e-7);
    }

    [Fact]
    public void QuasiNewtonFindsTheBottomOfAnAnharmonicWell()
    {
        double[] stiffness = [0.5, 2, 9], bottom = [0.3, -0.4, 0.2];
        var search = QuasiNewton.At(new double[3]);
        for (int i = 0; i < 18; i++) search = search.Advance([.. search.Position.Select((x, j) => stiffness[j] * Math.Sinh(bottom[j] - x))], force => force, 0.25);
        Assert.Equal(0, Fields.RootMeanSquare(Fields.Subtract(search.Position, bottom)), 1e-7);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void LobattosRuleIsExactToItsDegree(int innerPoints)
    {
        var (nodes, weights) = CouplingIntegral.Lobatto(innerPoints);
        for (int power = 1; power <= 2 * innerPoints + 1; power++)
            Assert.Equal(1.0 / (power + 1), (1 - weights.Sum()) / 2 + nodes.Zip(weights, (x, w) => w * Math.Pow(x, power)).Sum(), 1e-13);
    }
}
