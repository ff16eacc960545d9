using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Tests.Numerics;

public class QuadratureTests
{
    /// <summary>How far a single-precision kernel's α and β may be from the scalar kernel's.</summary>
    private const double SinglePrecisionTolerance = 3e-5;

    /// <summary>A random local potential.</summary>
    private static readonly PotentialField Rough = PotentialField.From(
        new Int3(7, 6, 5),
        Fields.Scale(Models.Noise(210, 3), 0.6)
    );

    private static readonly Int3 Centre = new(6, -1, 2);

    /// <summary>The vector's bits, whether the grid is hexagonal, the stencil's order and the box.</summary>
    public static TheoryData<int, bool, int, double> Shapes
    {
        get
        {
            var shapes = new TheoryData<int, bool, int, double>();
            int[] widths = [128, 256, 512];
            foreach (int bits in widths)
            {
                shapes.Add(bits, true, 2, 1.1);
                shapes.Add(bits, true, 12, 3.3);
                shapes.Add(bits, true, 8, 8.1);
                shapes.Add(bits, true, 4, 9.05);
                shapes.Add(bits, false, 6, 2.2);
                shapes.Add(bits, false, 10, 5.9);
            }

            return shapes;
        }
    }

    [Fact]
    public void TheQuadratureEqualsDenseDiagonalisationFromAnyStartVector()
    {
        var setup = Setup(hexagonal: true, stencilOrder: 6, halfWidth: 3.1, order: 90);
        var kernel = VectorKernel.Create(setup, LanczosKernel.WidestVectorBits);
        Func<double, double> occupation = new FermiDirac(1.2, 0.15).Occupation;

        double fromCentre = kernel.Run(Rough, Centre).Integrate(occupation);
        Assert.Equal(ByDiagonalisation(setup, VectorEntry.UnitAtCentre, occupation), fromCentre, 2e-7);

        VectorEntry[] spread =
        [
            new VectorEntry(new Int3(1, 0, -1), 0.5),
            new VectorEntry(new Int3(0, 0, 0), -2),
            new VectorEntry(new Int3(-2, -1, 2), 1.25),
        ];
        double fromSpread = kernel.Run(Rough, Centre, spread).Integrate(occupation);
        Assert.Equal(ByDiagonalisation(setup, spread, occupation), fromSpread, 2e-7);

        VectorEntry[] outsideTheBox = [new VectorEntry(new Int3(9, 0, 0), 1)];
        Assert.Throws<ArgumentException>(() => kernel.Run(Rough, Centre, outsideTheBox));
    }

    [Fact]
    public void KStepsIntegrateTheTaperedOccupationExactly()
    {
        var setup = Setup(hexagonal: false, stencilOrder: 4, halfWidth: 2.6, order: 9);
        var series = TaperedOccupation(setup, new FermiDirac(2, 0.1), low: -0.4, aboveKinetic: 0.6);
        double expected = ByDiagonalisation(setup, VectorEntry.UnitAtCentre, AsFunction(series));

        JacobiMatrix rule = new ScalarLanczos(setup).Run(Rough, Centre);
        double[] moments = rule.Moments(series.Bounds, setup.Degree + 1);
        Assert.Equal(expected, Fields.Dot(series.Coefficients.AsSpan(), moments), 1e-12);
    }

    [Fact]
    public void TheTaperedOccupationTendsToFermiDirac()
    {
        Func<double, double> occupation = new FermiDirac(0.1, 0.03).Occupation;
        var series = ChebyshevSeries.Tapered(occupation, new SpectralBounds(-0.3, 15), degree: 999);
        Func<double, double> error = series.Missing(occupation);
        Assert.All([-0.25, 0.05, 0.1, 0.17, 9], level => Assert.Equal(0, error(level), 1e-6));
    }

    /// <summary>
    /// The error falls as r^(−2K), where r is the sum of the semi-axes of the ellipse that has its foci at
    /// the ends of the spectrum and passes through the Fermi function's nearest pole (the paper, §5.5).
    /// </summary>
    [Fact]
    public void WithoutTheTaperTheErrorFallsAtThePredictedRate()
    {
        var setup = Setup(hexagonal: true, stencilOrder: 2, halfWidth: 26, order: 50);
        var statistics = new FermiDirac(1.5, 0.17);

        // The pole is at μ + iπσ, and the free electrons' spectrum is mapped to [−1, 1].
        double halfSpectrum = setup.Stencil().LargestEnergy() / 2;
        double poleReal = statistics.FermiLevel / halfSpectrum - 1;
        double poleImaginary = Math.PI * statistics.Smearing / halfSpectrum;
        double toLowerFocus = double.Hypot(1 + poleReal, poleImaginary);
        double toUpperFocus = double.Hypot(1 - poleReal, poleImaginary);
        double predictedRate = 2 * Math.Acosh((toLowerFocus + toUpperFocus) / 2);

        JacobiMatrix rule = new ScalarLanczos(setup).Run(PotentialField.Zero, default);
        double converged = rule.Integrate(statistics.Occupation);
        double measuredRate = Math.Log(Envelope(6) / Envelope(26)) / 20;
        Assert.Equal(predictedRate, measuredRate, 0.1 * predictedRate);

        double Error(int order)
        {
            var shorter = new JacobiMatrix(rule.Diagonal[..order], rule.OffDiagonal[..(order - 1)]);
            return Math.Abs(shorter.Integrate(statistics.Occupation) - converged);
        }

        // The error oscillates in sign, so its envelope is taken over a few orders.
        double Envelope(int order)
        {
            return Enumerable.Range(order, 6).Max(k => Error(k) * Math.Exp(predictedRate * (k - order)));
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void EveryVectorWidthAgreesWithTheScalarKernel(
        int bits,
        bool hexagonal,
        int stencilOrder,
        double halfWidth
    )
    {
        var setup = Setup(hexagonal, stencilOrder, halfWidth, order: halfWidth < 2 ? 4 : 12);
        var kernel = VectorKernel.Create(setup, bits);

        // An earlier run must leave nothing behind.
        kernel.Run(Rough, default);
        AssertAgree(new ScalarLanczos(setup).Run(Rough, Centre), kernel.Run(Rough, Centre));
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void WithProjectorsBothRecurrencesAgreeWithTheScalarKernel(int bits)
    {
        var setup = Setup(hexagonal: false, stencilOrder: 6, halfWidth: 5.3, order: 12);
        PotentialField potential = RoughWithProjectors(setup.CellGrid);
        PotentialField localPart = potential with { Nonlocal = NonlocalPotential.None };
        var kernel = VectorKernel.Create(setup, bits);
        JacobiMatrix expected = new ScalarLanczos(setup).Run(potential, Centre);
        Assert.Equal(expected.Diagonal, kernel.Run(potential, Centre).Diagonal, AreClose);
        Assert.NotEqual(expected.Diagonal, kernel.Run(localPart, Centre).Diagonal, AreClose);

        var series = TaperedOccupation(setup, new FermiDirac(1, 0.3), low: -1, aboveKinetic: 2);
        var columns = kernel.Expand(potential, Centre, VectorEntry.UnitAtCentre, [series], [default]);
        Assert.Equal(expected.Integrate(AsFunction(series)), columns.Values[0][0], 1e-6);
    }

    [Theory]
    [InlineData(128, false, 6, 4.3)]
    [InlineData(256, true, 12, 3.3)]
    [InlineData(512, false, 2, 3.1)]
    [InlineData(512, true, 8, 5.3)]
    [InlineData(512, true, 4, 0.2)]
    public void EachLaneOfABundleAgreesWithTheScalarKernel(
        int bits,
        bool hexagonal,
        int stencilOrder,
        double halfWidth
    )
    {
        var setup = Setup(hexagonal, stencilOrder, halfWidth, order: 10);
        PotentialField potential = RoughWithProjectors(setup.CellGrid);
        var series = TaperedOccupation(setup, new FermiDirac(1, 0.3), low: -1.5, aboveKinetic: 3);
        var kernel = BundleKernel.Create(setup, bits);
        var scalar = new ScalarLanczos(setup);

        // One lane stays empty.
        var centres = new Int3[kernel.Lanes - 1];
        for (int lane = 0; lane < centres.Length; lane++)
            centres[lane] = Centre + new Int3(lane % 2, 3 * lane % 8, lane / 3);

        // An earlier run, on the widest frame, must leave nothing behind.
        kernel.Run(potential, [default, BundleFrame.LargestSpread * Int3.One]);

        JacobiMatrix[] rules = kernel.Run(potential, centres);
        double[][][]? columns = kernel.Expand(potential, centres, [series], [default]);
        Assert.NotNull(columns);
        for (int lane = 0; lane < centres.Length; lane++)
        {
            JacobiMatrix expected = scalar.Run(potential, centres[lane]);
            AssertAgree(expected, rules[lane]);
            Assert.Equal(expected.Integrate(AsFunction(series)), columns[lane][0][0], 1e-6);
        }

        ChebyshevSeries tooNarrow = series with { Bounds = new SpectralBounds(-1.5, -0.5) };
        Assert.Null(kernel.Expand(potential, centres, [tooNarrow], [default]));
    }

    [Fact]
    public void ABoxOfOnePointEndsTheRecurrenceCleanly()
    {
        var setup = Setup(hexagonal: true, stencilOrder: 4, halfWidth: 0.2, order: 10);
        double onlyLevel = ByDiagonalisation(setup, VectorEntry.UnitAtCentre, level => level);
        JacobiMatrix rule = VectorKernel.Create(setup, 256).Run(Rough, Centre);
        Assert.Equal(onlyLevel, Assert.Single(rule.Diagonal), 1e-5);
    }

    [Fact]
    public void TheKernelAllocatesOnlyItsAnswer()
    {
        // Each step has an α and a β, each once in a work array and once in the answer.
        const int BytesPerStep = 4 * sizeof(double);
        Assert.InRange(BytesAllocated(order: 60) - BytesAllocated(order: 10), 0, 50 * BytesPerStep);

        static long BytesAllocated(int order)
        {
            var setup = Setup(hexagonal: true, stencilOrder: 4, halfWidth: 4, order);
            var kernel = VectorKernel.Create(setup, LanczosKernel.WidestVectorBits);
            kernel.Run(Rough, Centre);
            long before = GC.GetAllocatedBytesForCurrentThread();
            kernel.Run(Rough, Centre);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    /// <summary>A setup on the grid of hexagonal Mg, or on that of a strained triclinic cell.</summary>
    private static QuadratureSetup Setup(bool hexagonal, int stencilOrder, double halfWidth, int order)
    {
        Mat3 deformation = Mat3.Identity + 0.02 * Mat3.FromComponents([1, 0, -1, 1, 1, 0]);
        Grid grid = hexagonal
            ? new Grid(Models.HcpMg.Cell, Mat3.Identity, new Int3(6, 6, 10))
            : new Grid(Models.Triclinic.Cell, deformation, new Int3(7, 7, 9));
        return new QuadratureSetup(grid, stencilOrder, halfWidth, order);
    }

    private static PotentialField RoughWithProjectors(Grid grid)
    {
        var local = PotentialField.From(grid.Counts, Models.Noise(grid.Size, 5));
        return local with { Nonlocal = NonlocalPotential.Of(Models.NonlocalAlloy, grid) };
    }

    /// <summary>Its upper bound lies a given energy above the top of the kinetic spectrum.</summary>
    private static ChebyshevSeries TaperedOccupation(
        QuadratureSetup setup,
        FermiDirac statistics,
        double low,
        double aboveKinetic
    )
    {
        var bounds = new SpectralBounds(low, setup.Stencil().LargestEnergy() + aboveKinetic);
        return ChebyshevSeries.Tapered(statistics.Occupation, bounds, setup.Degree);
    }

    /// <summary>What a series misses of the function zero is minus the series.</summary>
    private static Func<double, double> AsFunction(ChebyshevSeries series)
    {
        Func<double, double> negated = series.Missing(_ => 0);
        return energy => -negated(energy);
    }

    private static bool AreClose(double a, double b) => Math.Abs(a - b) < SinglePrecisionTolerance;

    private static void AssertAgree(JacobiMatrix expected, JacobiMatrix found)
    {
        Assert.Equal(expected.Diagonal, found.Diagonal, AreClose);
        Assert.Equal(expected.OffDiagonal, found.OffDiagonal, AreClose);
    }

    /// <summary>
    /// ⟨v|f(H)|v⟩ / ⟨v|v⟩ from the eigenstates of the dense Hamiltonian, in the <see cref="Rough"/> potential
    /// on the box around the <see cref="Centre"/>.
    /// </summary>
    private static double ByDiagonalisation(
        QuadratureSetup setup,
        IReadOnlyList<VectorEntry> start,
        Func<double, double> function
    )
    {
        List<Int3> points = [.. setup.Box().Points()];
        var states = DenseHamiltonian(setup.Stencil(), points).Evd(Symmetricity.Symmetric);
        double sum = 0;
        for (int state = 0; state < points.Count; state++)
        {
            double overlap = 0;
            foreach (VectorEntry entry in start)
                overlap += entry.Value * states.EigenVectors[points.IndexOf(entry.Offset), state];
            sum += function(states.EigenValues[state].Real) * Math.Pow(overlap, 2);
        }

        return sum / start.Sum(entry => entry.Value * entry.Value);
    }

    private static Matrix<double> DenseHamiltonian(Stencil stencil, List<Int3> points)
    {
        var arms = stencil.Arms().ToArray();
        double kineticDiagonal = -2 * arms.Sum(arm => arm.Value);
        return Matrix<double>.Build.Dense(points.Count, points.Count, Entry);

        double Entry(int row, int column)
        {
            if (row == column)
                return Rough.Values[Rough.Counts.IndexOf(Centre + points[row])] + kineticDiagonal;
            Int3 offset = points[row] - points[column];
            return arms.Where(arm => arm.Offset == offset || arm.Offset == -offset).Sum(arm => arm.Value);
        }
    }
}
