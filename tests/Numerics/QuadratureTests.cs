using Dft.Numerics.Energies;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Quadrature.Bundles;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Tests.Numerics;

public class QuadratureTests
{
    private static readonly PotentialField Rough = PotentialField.From(new(7, 6, 5), Fields.Scale(Models.Noise(210, 3), 0.6));
    private static readonly Int3 Centre = new(6, -1, 2);

    public static TheoryData<int, bool, int, double> Shapes => [.. from bits in (int[])[128, 256, 512]
                                                                   from shape in ((bool, int, double)[])[(true, 2, 1.1), (true, 12, 3.3), (true, 8, 8.1), (true, 4, 9.05), (false, 6, 2.2), (false, 10, 5.9)]
                                                                   select (bits, shape.Item1, shape.Item2, shape.Item3)];

    [Fact]
    public void TheQuadratureEqualsDenseDiagonalisationFromAnyStartVector()
    {
        var setup = Setup(hexagonal: true, 6, 3.1, order: 90);
        var statistics = new FermiDirac(1.2, 0.15);
        (Int3, double)[] spread = [(new(1, 0, -1), 0.5), (default, -2), (new(-2, -1, 2), 1.25)];
        var kernel = VectorKernel.Create(setup, LanczosKernel.WidestVectorBits);
        Assert.Equal(Dense(setup, [(default, 1)], statistics.Occupation), kernel.Run(Rough, Centre).Integrate(statistics.Occupation), 2e-7);
        Assert.Equal(Dense(setup, spread, statistics.Occupation), kernel.Run(Rough, Centre, spread).Integrate(statistics.Occupation), 2e-7);
        Assert.Throws<ArgumentException>(() => kernel.Run(Rough, Centre, [(new(9, 0, 0), 1)]));
    }

    [Fact]
    public void KStepsIntegrateTheTaperedOccupationExactly()
    {
        var setup = Setup(hexagonal: false, 4, 2.6, order: 9);
        var series = ChebyshevSeries.Tapered(new FermiDirac(2, 0.1).Occupation, new(-0.4, setup.Stencil().LargestEnergy() + 0.6), setup.Degree);
        double[] moments = new ScalarLanczos(setup).Run(Rough, Centre).Moments(series.Bounds, setup.Degree + 1);
        Assert.Equal(-Dense(setup, [(default, 1)], series.Missing(_ => 0)), Fields.Dot(series.Coefficients.AsSpan(), moments), 1e-12);
    }

    [Fact]
    public void TheTaperedOccupationTendsToFermiDirac()
    {
        var statistics = new FermiDirac(0.1, 0.03);
        var missing = ChebyshevSeries.Tapered(statistics.Occupation, new(-0.3, 15), 999).Missing(statistics.Occupation);
        Assert.All([-0.25, 0.05, 0.1, 0.17, 9], level => Assert.Equal(0, missing(level), 1e-6));
    }

    /// <summary>The paper's §5.5: the error falls as r^(−2K), with r from the ellipse through the Fermi function's nearest pole.</summary>
    [Fact]
    public void WithoutTheTaperTheErrorFallsAtThePredictedRate()
    {
        var setup = Setup(hexagonal: true, 2, 26, order: 50);
        var statistics = new FermiDirac(1.5, 0.17);
        double half = setup.Stencil().LargestEnergy() / 2, level = statistics.FermiLevel / half - 1, pole = Math.PI * statistics.Smearing / half;
        double major = (double.Hypot(1 + level, pole) + double.Hypot(1 - level, pole)) / 2, predicted = 2 * Math.Acosh(major);

        var rule = new ScalarLanczos(setup).Run(new(Int3.One, [0]), default);
        double Error(int order) => Math.Abs(new JacobiMatrix(rule.Diagonal[..order], rule.OffDiagonal[..(order - 1)]).Integrate(statistics.Occupation) - rule.Integrate(statistics.Occupation));
        // The error oscillates in sign, so its envelope is taken over a few orders.
        double Envelope(int order) => Enumerable.Range(order, 6).Max(k => Error(k) * Math.Exp(predicted * (k - order)));
        Assert.Equal(predicted, Math.Log(Envelope(6) / Envelope(26)) / 20, 0.1 * predicted);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void EveryVectorWidthAgreesWithTheScalarKernel(int bits, bool hexagonal, int stencilOrder, double halfWidth)
    {
        var setup = Setup(hexagonal, stencilOrder, halfWidth, order: halfWidth < 2 ? 4 : 12);
        var kernel = VectorKernel.Create(setup, bits);
        kernel.Run(Rough, default);
        var (expected, found) = (new ScalarLanczos(setup).Run(Rough, Centre), kernel.Run(Rough, Centre));
        Assert.Equal(expected.Diagonal, found.Diagonal, (a, b) => Math.Abs(a - b) < 3e-5);
        Assert.Equal(expected.OffDiagonal, found.OffDiagonal, (a, b) => Math.Abs(a - b) < 3e-5);
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void WithProjectorsBothRecurrencesAgreeWithTheScalarKernel(int bits)
    {
        var setup = Setup(hexagonal: false, 6, 5.3, order: 12);
        var potential = PotentialField.From(setup.CellGrid.Counts, Models.Noise(setup.CellGrid.Size, 5)) with { Nonlocal = NonlocalPotential.Of(Models.NonlocalAlloy, setup.CellGrid) };
        var (kernel, expected) = (VectorKernel.Create(setup, bits), new ScalarLanczos(setup).Run(potential, Centre));
        Assert.Equal(expected.Diagonal, kernel.Run(potential, Centre).Diagonal, (a, b) => Math.Abs(a - b) < 3e-5);
        Assert.NotEqual(expected.Diagonal, kernel.Run(potential with { Nonlocal = NonlocalPotential.None }, Centre).Diagonal, (a, b) => Math.Abs(a - b) < 3e-5);

        var series = ChebyshevSeries.Tapered(new FermiDirac(1, 0.3).Occupation, new(-1, setup.Stencil().LargestEnergy() + 2), setup.Degree);
        Assert.Equal(expected.Integrate(series.Missing(_ => 0)), -kernel.Expand(potential, Centre, [(default, 1)], [series], [default]).Values[0][0], 1e-6);
    }

    [Theory]
    [InlineData(128, false, 6, 4.3)]
    [InlineData(256, true, 12, 3.3)]
    [InlineData(512, false, 2, 3.1)]
    [InlineData(512, true, 8, 5.3)]
    [InlineData(512, true, 4, 0.2)]
    public void EachLaneOfABundleAgreesWithTheScalarKernel(int bits, bool hexagonal, int stencilOrder, double halfWidth)
    {
        var setup = Setup(hexagonal, stencilOrder, halfWidth, order: 10);
        var potential = PotentialField.From(setup.CellGrid.Counts, Models.Noise(setup.CellGrid.Size, 5)) with { Nonlocal = NonlocalPotential.Of(Models.NonlocalAlloy, setup.CellGrid) };
        var (kernel, scalar) = (BundleKernel.Create(setup, bits), new ScalarLanczos(setup));
        var series = ChebyshevSeries.Tapered(new FermiDirac(1, 0.3).Occupation, new(-1.5, setup.Stencil().LargestEnergy() + 3), setup.Degree);
        Int3[] centres = [.. Enumerable.Range(0, kernel.Lanes - 1).Select(i => Centre + new Int3(i % 2, 3 * i % 8, i / 3))];
        kernel.Run(potential, [default, 7 * Int3.One]);
        Assert.All(centres.Zip(kernel.Run(potential, centres), kernel.Expand(potential, centres, [series], [default])!), lane =>
        {
            var expected = scalar.Run(potential, lane.First);
            Assert.Equal(expected.Diagonal, lane.Second.Diagonal, (a, b) => Math.Abs(a - b) < 3e-5);
            Assert.Equal(expected.OffDiagonal, lane.Second.OffDiagonal, (a, b) => Math.Abs(a - b) < 3e-5);
            Assert.Equal(expected.Integrate(series.Missing(_ => 0)), -lane.Third[0][0], 1e-6);
        });
        Assert.Null(kernel.Expand(potential, centres, [series with { Bounds = new(-1.5, -0.5) }], [default]));
    }

    [Fact]
    public void ABoxOfOnePointEndsTheRecurrenceCleanly()
    {
        var setup = Setup(hexagonal: true, 4, 0.2, order: 10);
        var rule = VectorKernel.Create(setup, 256).Run(Rough, Centre);
        Assert.Equal(Dense(setup, [(default, 1)], level => level), Assert.Single(rule.Diagonal), 1e-5);
    }

    [Fact]
    public void TheKernelAllocatesOnlyItsAnswer()
    {
        long Allocated(int order)
        {
            var kernel = VectorKernel.Create(Setup(hexagonal: true, 4, 4, order), LanczosKernel.WidestVectorBits);
            kernel.Run(Rough, Centre);
            long before = GC.GetAllocatedBytesForCurrentThread();
            kernel.Run(Rough, Centre);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // α and β, each in a work array and in the answer.
        Assert.InRange(Allocated(60) - Allocated(10), 0, 50 * 4 * sizeof(double));
    }

    private static QuadratureSetup Setup(bool hexagonal, int stencilOrder, double halfWidth, int order) => new(
        hexagonal ? new(Models.HcpMg.Cell, Mat3.Identity, new(6, 6, 10)) : new(Models.Triclinic.Cell, Mat3.Identity + 0.02 * Mat3.FromComponents([1, 0, -1, 1, 1, 0]), new(7, 7, 9)),
        stencilOrder, halfWidth, order);

    private static double Dense(QuadratureSetup setup, (Int3 Offset, double Value)[] start, Func<double, double> function)
    {
        var (points, arms) = (setup.Box().Points().ToList(), setup.Stencil().Arms().ToArray());
        var decomposition = Matrix<double>.Build.Dense(points.Count, points.Count, (i, j) => i == j
            ? Rough.Values[Rough.Counts.IndexOf(Centre + points[i])] - 2 * arms.Sum(arm => arm.Value)
            : arms.Where(arm => arm.Offset == points[i] - points[j] || arm.Offset == points[j] - points[i]).Sum(arm => arm.Value)).Evd(Symmetricity.Symmetric);
        return decomposition.EigenValues.Select((level, n) =>
            function(level.Real) * Math.Pow(start.Sum(entry => entry.Value * decomposition.EigenVectors[points.IndexOf(entry.Offset), n]), 2)).Sum() / start.Sum(entry => entry.Value * entry.Value);
    }
}
