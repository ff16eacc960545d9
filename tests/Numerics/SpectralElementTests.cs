using System.Numerics;
using System.Runtime.Intrinsics;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Potentials;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Tests.Numerics;

/// <summary>The parts of the finite-element solver, on problems with exact answers.</summary>
public class SpectralElementTests
{
    [Theory]
    [InlineData(false, 5, new[] { 0.2, 0.7, 2, 5, 12, 30 })]
    [InlineData(true, 5, new[] { 1.2, 3, 6, 12, 30 })]
    public void HydrogenHasBohrsLevels(bool enriched, int order, double[] faces)
    {
        var quadrature = new MeshQuadrature(Centred(faces, order, diagonalMass: false), [new(default, 1)]);
        var coulomb = Fields.Add(quadrature.Tabulate((patch, point) => -1 / patch.Position(point).Length), quadrature.CoulombCorrection());
        PlacedAtom[] atoms = enriched ? [new(new(Ion.AllElectron("H", 1), Functional.Lda, 0), default)] : [];
        Assert.All(Levels(quadrature, coulomb, 5, default, atoms).Zip([-0.5, -0.125, -0.125, -0.125, -0.125]), pair => Assert.Equal(pair.Second, pair.First, 2e-5));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheHarmonicOscillatorHasItsLevels(bool diagonalMass)
    {
        var quadrature = new MeshQuadrature(Centred([2.4, 6], 8, diagonalMass), []);
        double[] levels = Levels(quadrature, quadrature.Tabulate((patch, point) => patch.Position(point).LengthSquared / 2), 10, default);
        Assert.All(levels.Zip([1.5, 2.5, 2.5, 2.5, 3.5, 3.5, 3.5, 3.5, 3.5, 3.5]), pair => Assert.Equal(pair.Second, pair.First, 1e-4));
    }

    /// <summary>ψ = exp(a Σ cos xᵢ) is the ground state of V = ∇²ψ/2ψ, at zero energy.</summary>
    [Theory]
    [InlineData(1, true)]
    [InlineData(2, true)]
    [InlineData(3, true)]
    [InlineData(4, true)]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(3, false)]
    [InlineData(4, false)]
    public void TheEnergysErrorFallsAsTheSizeToTwiceTheOrder(int order, bool diagonalMass)
    {
        static double Well(double x) => (0.25 * Math.Pow(Math.Sin(x), 2) - 0.5 * Math.Cos(x)) / 2;
        double Error(int count)
        {
            var quadrature = new MeshQuadrature(Periodic(2 * Math.PI * Mat3.Identity, count, order, diagonalMass), []);
            return Math.Abs(Levels(quadrature, quadrature.Tabulate((patch, point) => Vec3.Flatten([patch.Position(point)]).Sum(Well)), 1, default)[0]);
        }

        Assert.Equal(2 * order, Math.Log(Error(12) / Error(18), 1.5), 0.3);
    }

    [Fact]
    public void FreeElectronsInASkewCellHaveTheirPlaneWavesEnergies()
    {
        var (cell, k) = (Models.Triclinic.Cell, new Vec3(0.21, -0.13, 0.3));
        var quadrature = new MeshQuadrature(Periodic(cell, 2, 7, diagonalMass: true), []);
        var exact = Int3.Between(-2 * Int3.One, 2 * Int3.One).Select(wave => (2 * Math.PI * (wave * cell.Dual) + k).LengthSquared / 2).Order();
        Assert.All(Levels(quadrature, new double[quadrature.Size], 6, k).Zip(exact), pair => Assert.Equal(pair.Second, pair.First, 1e-7));
    }

    [Fact]
    public void PoissonsIterationsDoNotGrowWithTheMesh()
    {
        var wave = 2 * Math.PI * new Vec3(1, -1, 1) * Models.HcpMg.Cell.Dual;
        int[] iterations = [.. ((int[])[3, 12]).Select(elements =>
        {
            var quadrature = new MeshQuadrature(Periodic(Models.HcpMg.Cell, elements, 6, diagonalMass: true), []);
            var poisson = new MeshPoisson(quadrature.Mesh);
            double[] charge = quadrature.Tabulate((patch, point) => Math.Cos(wave.Dot(patch.Position(point))));
            var nodal = quadrature.Loads(charge);
            poisson.Solve(nodal);
            Assert.InRange(Fields.RootMeanSquare(Fields.Subtract(quadrature.Sample(nodal)[0], Fields.Scale(charge, 4 * Math.PI / wave.LengthSquared))), 0, 1e-4);
            return poisson.Solve(quadrature.Loads(Models.Noise(quadrature.Size, 1)));
        })];
        Assert.InRange(iterations[1], 2, iterations[0] + 2);
    }

    /// <summary>Two Gaussians of opposite charge, exp(−r²)/π^1.5, at a distance d have the energy √(2/π) − erf(d/√2)/d.</summary>
    [Fact]
    public void ADipoleInAVacuumHasItsCoulombEnergy()
    {
        var quadrature = new MeshQuadrature(Centred([2, 4, 7], 7, diagonalMass: false), []);
        var half = new Vec3(0.3, 0.5, 0.8);
        static double Gaussian(Vec3 offset) => Math.Exp(-offset.LengthSquared) / Math.Pow(Math.PI, 1.5);
        double[] charge = quadrature.Tabulate((patch, point) => Gaussian(patch.Position(point) - half) - Gaussian(patch.Position(point) + half));
        var nodal = quadrature.Loads(charge);
        Assert.Equal(1, new MeshPoisson(quadrature.Mesh).Solve(nodal));
        double distance = 2 * half.Length;
        Assert.Equal(Math.Sqrt(2 / Math.PI) - MathNet.Numerics.SpecialFunctions.Erf(distance / Math.Sqrt(2)) / distance, quadrature.Integrate(charge, quadrature.Sample(nodal)[0]) / 2, 1e-6);
    }

    /// <summary>The energies are those of Quantum ESPRESSO's ld1.x, without relativity.</summary>
    [Theory]
    [InlineData(2, "lda", -2.834455)]
    [InlineData(10, "lda", -128.229917)]
    [InlineData(12, "lda", -199.135288)]
    public void AFreeAtomHasAnotherCodesEnergy(int charge, string functional, double energy) =>
        Assert.Equal(energy, RadialAtom.Of(charge, Enum.Parse<Functional>(functional, ignoreCase: true)).Energy, 3e-6);

    [Fact]
    public void TheSplitExpansionGivesTheFermiOperatorAtALowerDegree()
    {
        double[] levels = [-30, -29.9, -1.2, -0.5, -0.49, -0.3, 0.1];
        var (fermi, noise) = (new FermiDirac(-0.495, 0.01), Models.Noise(2 * 49, 3));
        var turn = Matrix<Complex>.Build.Dense(7, 7, (i, j) => new(noise[7 * i + j], noise[49 + 7 * i + j])).QR().Q;
        Matrix<Complex> Function(Func<double, double> of) => turn * new Eigenvalues(levels).Of(of) * turn.ConjugateTranspose();
        SpectrumSplitting split = new(Function(level => level), 2, 0.01), whole = new(Function(level => level), 0, 0.01);
        Assert.All([split, whole], expansion => Assert.InRange((expansion.Of(fermi.Occupation) - Function(fermi.Occupation)).FrobeniusNorm(), 0, 1e-7));
        Assert.Equal(levels.Sum(fermi.GrandPotential), split.Trace(fermi.GrandPotential), 1e-8);
        Assert.True(15 * split.Degree < whole.Degree, $"{split.Degree} against {whole.Degree}");
    }

    private static SpectralMesh Centred(double[] faces, int order, bool diagonalMass) =>
        new(Mat3.Identity, [.. Enumerable.Repeat<double[]>([.. faces.Reverse().Select(face => -face), 0, .. faces], 3)], order, periodic: false, diagonalMass);

    private static SpectralMesh Periodic(Mat3 cell, int elements, int order, bool diagonalMass) =>
        new(cell, [.. Enumerable.Repeat<double[]>([.. Enumerable.Range(0, elements + 1).Select(i => (double)i / elements)], 3)], order, periodic: true, diagonalMass);

    /// <summary>The lowest levels in a fixed potential.</summary>
    private static double[] Levels(MeshQuadrature quadrature, double[] potential, int count, Vec3 k, params PlacedAtom[] enriching)
    {
        var basis = new OrbitalBasis(AtomicFunctions.Enrichments(quadrature, enriching), k);
        Complex4[] Trial(int seed) => [.. Models.Noise(4 * basis.Size, seed).Chunk(4).Zip(basis.Kinetic, (lanes, kinetic) => new Complex4(Vector256.Create(lanes) / Math.Pow(0.2 + kinetic, 3), default))];
        var descent = new ConjugateGradients(basis, Trial, [], diagonalise: true);
        descent.Grow(count + 1);
        for (int round = 0; round < 20 && descent.Residual > 1e-7; round++) descent.Improve(new MeshHamiltonian(basis, [potential], AtomicFunctions.Enrichments(quadrature, [])), null, count, 1e-7);
        Assert.InRange(descent.Residual, 0, 1e-7);
        return descent.Levels[..count];
    }
}
