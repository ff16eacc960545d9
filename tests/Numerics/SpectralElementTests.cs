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
    /// <summary>The levels are −1/2n², with one state for n = 1 and four for n = 2.</summary>
    [Theory]
    [InlineData(false, 5, new[] { 0.2, 0.7, 2, 5, 12, 30 })]
    [InlineData(true, 5, new[] { 1.2, 3, 6, 12, 30 })]
    public void HydrogenHasBohrsLevels(bool enriched, int order, double[] faces)
    {
        var mesh = CentredMesh(faces, order, diagonalMass: false);
        var proton = new BareNucleus(Position: default, Charge: 1);
        var quadrature = new MeshQuadrature(mesh, [proton]);
        double[] coulomb = Tabulate(quadrature, position => -1 / position.Length);
        double[] potential = Fields.Add(coulomb, quadrature.CoulombCorrection());
        PlacedAtom[] enriching = enriched ? [HydrogenAtOrigin()] : [];

        double[] levels = LowestLevels(quadrature, potential, count: 5, k: default, enriching);

        AssertLevels([-0.5, -0.125, -0.125, -0.125, -0.125], levels, tolerance: 2e-5);
    }

    /// <summary>In V = r²/2 the levels are n + 3/2, with (n + 1)(n + 2)/2 states each.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheHarmonicOscillatorHasItsLevels(bool diagonalMass)
    {
        var quadrature = new MeshQuadrature(CentredMesh([2.4, 6], order: 8, diagonalMass), []);
        double[] potential = Tabulate(quadrature, position => position.LengthSquared / 2);

        double[] levels = LowestLevels(quadrature, potential, count: 10, k: default);

        AssertLevels([1.5, 2.5, 2.5, 2.5, 3.5, 3.5, 3.5, 3.5, 3.5, 3.5], levels, tolerance: 1e-4);
    }

    /// <summary>
    /// The error falls as the elements' size to twice their order (the paper, §4.1). The function
    /// ψ = exp(½ Σ cos xᵢ) is the ground state of V = ∇²ψ/2ψ at zero energy, so the lowest level is the
    /// error.
    /// </summary>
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
        static double Potential(Vec3 position) => Well(position.X) + Well(position.Y) + Well(position.Z);
        double Error(int elements)
        {
            var mesh = PeriodicMesh(2 * Math.PI * Mat3.Identity, elements, order, diagonalMass);
            var quadrature = new MeshQuadrature(mesh, []);
            double[] levels = LowestLevels(quadrature, Tabulate(quadrature, Potential), count: 1, k: default);
            return Math.Abs(levels[0]);
        }

        double rate = Math.Log(Error(12) / Error(18), 18.0 / 12);

        Assert.Equal(2 * order, rate, 0.3);
    }

    /// <summary>The levels are ½ |G + k|², over the reciprocal lattice's vectors G.</summary>
    [Fact]
    public void FreeElectronsInASkewCellHaveTheirPlaneWavesEnergies()
    {
        const int Count = 6;
        var cell = Models.Triclinic.Cell;
        var k = new Vec3(0.21, -0.13, 0.3);
        var quadrature = new MeshQuadrature(
            PeriodicMesh(cell, elements: 2, order: 7, diagonalMass: true),
            []
        );
        double Energy(Int3 wave) => (2 * Math.PI * (wave * cell.Dual) + k).LengthSquared / 2;
        var waves = Int3.Between(-2 * Int3.One, 2 * Int3.One);
        double[] exact = [.. waves.Select(Energy).Order().Take(Count)];

        double[] levels = LowestLevels(quadrature, new double[quadrature.Size], Count, k);

        AssertLevels(exact, levels, tolerance: 1e-7);
    }

    [Fact]
    public void PoissonsIterationsDoNotGrowWithTheMesh()
    {
        static int IterationsWith(int elements)
        {
            var mesh = PeriodicMesh(Models.HcpMg.Cell, elements, order: 6, diagonalMass: true);
            var quadrature = new MeshQuadrature(mesh, []);
            var poisson = new MeshPoisson(mesh);
            AssertSolvesACosine(quadrature, poisson);

            // A charge of noise has all the mesh's modes in it.
            return poisson.Solve(quadrature.Loads(Models.Noise(quadrature.Size, 1)));
        }

        int coarse = IterationsWith(elements: 3);
        int fine = IterationsWith(elements: 12);

        Assert.InRange(fine, 2, coarse + 2);
    }

    /// <summary>
    /// Two Gaussians exp(−r²)/π^1.5 of opposite charge, at a distance d, have the energy √(2/π) −
    /// erf(d/√2)/d.
    /// </summary>
    [Fact]
    public void ADipoleInAVacuumHasItsCoulombEnergy()
    {
        static double Gaussian(Vec3 offset) => Math.Exp(-offset.LengthSquared) / Math.Pow(Math.PI, 1.5);
        var quadrature = new MeshQuadrature(CentredMesh([2, 4, 7], order: 7, diagonalMass: false), []);
        var centre = new Vec3(0.3, 0.5, 0.8);
        double[] charge = Tabulate(quadrature, x => Gaussian(x - centre) - Gaussian(x + centre));

        var nodal = quadrature.Loads(charge);
        int iterations = new MeshPoisson(quadrature.Mesh).Solve(nodal);
        double energy = quadrature.Integrate(charge, quadrature.Sample(nodal)[0]) / 2;

        double distance = 2 * centre.Length;
        double attraction = MathNet.Numerics.SpecialFunctions.Erf(distance / Math.Sqrt(2)) / distance;
        Assert.Equal(1, iterations);
        Assert.Equal(Math.Sqrt(2 / Math.PI) - attraction, energy, 1e-6);
    }

    /// <summary>The energies are those of Quantum ESPRESSO's ld1.x, without relativity.</summary>
    [Theory]
    [InlineData(2, "lda", -2.834455)]
    [InlineData(10, "lda", -128.229917)]
    [InlineData(12, "lda", -199.135288)]
    public void AFreeAtomHasAnotherCodesEnergy(int charge, string functional, double energy)
    {
        var atom = RadialAtom.Of(charge, Enum.Parse<Functional>(functional, ignoreCase: true));

        Assert.Equal(energy, atom.Energy, 3e-6);
    }

    /// <summary>
    /// Spectrum splitting (the paper, §3.2), on a matrix with two core levels far below the rest.
    /// </summary>
    [Fact]
    public void TheSplitExpansionGivesTheFermiOperatorAtALowerDegree()
    {
        const int CoreLevels = 2;
        const double Smearing = 0.01;
        double[] levels = [-30, -29.9, -1.2, -0.5, -0.49, -0.3, 0.1];
        var fermi = new FermiDirac(-0.495, Smearing);
        var eigenvectors = RandomUnitary(levels.Length);
        Matrix<Complex> FunctionOfHamiltonian(Func<double, double> function) =>
            eigenvectors * new Eigenvalues(levels).Of(function) * eigenvectors.ConjugateTranspose();

        var split = new SpectrumSplitting(FunctionOfHamiltonian(level => level), CoreLevels, Smearing);
        var whole = new SpectrumSplitting(FunctionOfHamiltonian(level => level), 0, Smearing);

        var exact = FunctionOfHamiltonian(fermi.Occupation);
        Assert.InRange((split.Of(fermi.Occupation) - exact).FrobeniusNorm(), 0, 1e-7);
        Assert.InRange((whole.Of(fermi.Occupation) - exact).FrobeniusNorm(), 0, 1e-7);
        Assert.Equal(levels.Sum(fermi.GrandPotential), split.Trace(fermi.GrandPotential), 1e-8);
        Assert.True(15 * split.Degree < whole.Degree, $"{split.Degree} against {whole.Degree}");
    }

    private static void AssertLevels(double[] expected, double[] levels, double tolerance)
    {
        for (int i = 0; i < expected.Length; i++)
            Assert.Equal(expected[i], levels[i], tolerance);
    }

    /// <summary>The charge cos(G·x) has the potential 4π cos(G·x) / G².</summary>
    private static void AssertSolvesACosine(MeshQuadrature quadrature, MeshPoisson poisson)
    {
        var wavevector = 2 * Math.PI * new Vec3(1, -1, 1) * quadrature.Mesh.Cell.Dual;
        double[] charge = Tabulate(quadrature, position => Math.Cos(wavevector.Dot(position)));
        double[] exact = Fields.Scale(charge, 4 * Math.PI / wavevector.LengthSquared);

        var nodal = quadrature.Loads(charge);
        poisson.Solve(nodal);
        double[] potential = quadrature.Sample(nodal)[0];

        Assert.InRange(Fields.RootMeanSquare(Fields.Subtract(potential, exact)), 0, 1e-4);
    }

    /// <summary>
    /// A cube about the origin, with faces through the origin and at ± each distance given.
    /// </summary>
    private static SpectralMesh CentredMesh(double[] faces, int order, bool diagonalMass)
    {
        var mirrored = faces.Reverse().Select(face => -face);
        double[] breaks = [.. mirrored, 0, .. faces];
        return new SpectralMesh(
            Mat3.Identity,
            [breaks, breaks, breaks],
            order,
            periodic: false,
            diagonalMass
        );
    }

    /// <summary>A periodic cell, with so many equal elements along each vector.</summary>
    private static SpectralMesh PeriodicMesh(Mat3 cell, int elements, int order, bool diagonalMass)
    {
        double[] breaks = [.. Enumerable.Range(0, elements + 1).Select(i => (double)i / elements)];
        return new SpectralMesh(cell, [breaks, breaks, breaks], order, periodic: true, diagonalMass);
    }

    private static double[] Tabulate(MeshQuadrature quadrature, Func<Vec3, double> function)
    {
        return quadrature.Tabulate((patch, point) => function(patch.Position(point)));
    }

    private static PlacedAtom HydrogenAtOrigin()
    {
        var hydrogen = new NeutralAtom(Ion.AllElectron("H", 1), Functional.Lda, resolution: 0);
        return new PlacedAtom(hydrogen, Position: default);
    }

    private static Matrix<Complex> RandomUnitary(int size)
    {
        int entries = size * size;
        double[] noise = Models.Noise(2 * entries, 3);
        Complex Entry(int i, int j) => new(noise[size * i + j], noise[entries + size * i + j]);
        return Matrix<Complex>.Build.Dense(size, size, Entry).QR().Q;
    }

    /// <summary>
    /// The lowest levels in a fixed local potential, with the orbitals of any enriching atoms.
    /// </summary>
    private static double[] LowestLevels(
        MeshQuadrature quadrature,
        double[] potential,
        int count,
        Vec3 k,
        params PlacedAtom[] enriching
    )
    {
        const double Tolerance = 1e-7;
        const int MostRounds = 20;
        var basis = new OrbitalBasis(AtomicFunctions.Enrichments(quadrature, enriching), k);
        var noProjectors = AtomicFunctions.Enrichments(quadrature, []);
        var hamiltonian = new MeshHamiltonian(basis, [potential], noProjectors);

        var solver = new ConjugateGradients(basis, seed => TrialOrbitals(basis, seed), [], diagonalise: true);
        solver.Grow(count + 1);
        for (int round = 0; round < MostRounds && solver.Residual > Tolerance; round++)
            solver.Improve(hamiltonian, null, count, Tolerance);

        Assert.InRange(solver.Residual, 0, Tolerance);
        return solver.Levels[..count];
    }

    /// <summary>
    /// Four real orbitals of noise, made smooth by damping the modes of high kinetic energy.
    /// </summary>
    private static Complex4[] TrialOrbitals(OrbitalBasis basis, int seed)
    {
        static Complex4 Damped(double[] lanes, double kinetic) =>
            new(Vector256.Create(lanes) / Math.Pow(0.2 + kinetic, 3), default);

        double[] noise = Models.Noise(Complex4.Count * basis.Size, seed);
        return [.. noise.Chunk(Complex4.Count).Zip(basis.Kinetic, Damped)];
    }
}
