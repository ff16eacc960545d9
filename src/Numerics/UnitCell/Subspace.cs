using System.Numerics;
using System.Runtime.Intrinsics;
using Dft.Numerics.Energies;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// The lowest orbitals at one k-point, improved by Chebyshev-filtered subspace iteration: each pass filters
/// the orbitals, and then diagonalises H in their span (the paper, §3.1; Zhou, Saad, Tiago and Chelikowsky,
/// J. Comput. Phys., 2006).
/// </summary>
internal sealed class Subspace : ISubspace
{
    private const int MostPasses = 12;

    /// <summary>
    /// A block is not filtered if its share of the residual is below this fraction of the tolerance, as that
    /// of nearly empty orbitals is.
    /// </summary>
    private const double SettledFraction = 0.02;

    /// <summary>The range of the random coefficients in a first guess.</summary>
    private const double NoiseAmplitude = 0.02;

    /// <summary>The noise covers twice as many plane waves as there are bands, and this many more.</summary>
    private const int ExtraNoisyWaves = 30;

    /// <summary>Scratch blocks, which the k-points that one thread solves share.</summary>
    [ThreadStatic]
    private static List<Complex4[]>? workspace;

    private readonly double[] kinetic;
    private readonly Action<Complex4[]>? toBasis;
    private readonly List<Complex4[]> blocks = [];

    /// <summary>Whether some blocks are first guesses, which are not yet orthonormal.</summary>
    private bool hasNewBlocks;

    /// <param name="kinetic">The kinetic energy of each plane wave.</param>
    /// <param name="bands">How many orbitals to start with.</param>
    /// <param name="toBasis">
    /// Turns the coefficients of plane waves into those of the Hamiltonian's basis, if that is another.
    /// </param>
    public Subspace(double[] kinetic, int bands, Action<Complex4[]>? toBasis = null)
    {
        this.kinetic = kinetic;
        this.toBasis = toBasis;
        Grow(bands);
    }

    /// <summary>The kinetic energy of each plane wave.</summary>
    public double[] Kinetic => kinetic;

    public IReadOnlyList<Complex4[]> Blocks => blocks;

    /// <summary>The eigenvalues of H in the subspace, ascending.</summary>
    public double[] Levels { get; private set; } = [];

    public double Residual { get; private set; } = double.PositiveInfinity;

    /// <summary>Adds the next plane waves, in order of kinetic energy.</summary>
    public void Grow(int bands)
    {
        int[] wavesByEnergy = [.. Enumerable.Range(0, kinetic.Length).OrderBy(wave => kinetic[wave])];
        if (Complex4.Count * blocks.Count + bands + Complex4.Count > wavesByEnergy.Length)
        {
            throw new CalculationException(
                "the grid has fewer points than the smearing needs bands; use a finer grid or less smearing"
            );
        }

        var random = new Random(blocks.Count);
        for (int added = 0; added < bands; added += Complex4.Count)
        {
            Complex4[] block = NextPlaneWaves(wavesByEnergy, bands, random);
            toBasis?.Invoke(block);
            blocks.Add(block);
        }

        hasNewBlocks = true;
    }

    public void Improve(IHamiltonian hamiltonian, IStatistics? statistics, int filled, double tolerance)
    {
        int count = blocks.Count;
        List<Complex4[]> borrowed = Workspace(2 * count + ChebyshevFilter.ScratchBlocks);
        List<Complex4[]> filtered = borrowed[..count];
        List<Complex4[]> images = borrowed[count..(2 * count)];
        List<Complex4[]> scratch = borrowed[(2 * count)..];

        // The filter needs orthonormal orbitals, and their levels.
        if (hasNewBlocks)
        {
            for (int b = 0; b < count; b++)
            {
                blocks[b].CopyTo(filtered[b], 0);
                hamiltonian.Apply(blocks[b], images[b]);
            }

            RayleighRitz(filtered, images);
            hasNewBlocks = false;
        }

        for (int pass = 0; pass < MostPasses; pass++)
        {
            var filter = new ChebyshevFilter(hamiltonian, Levels[0], Levels[^1]);
            double[] occupations = BandFilling.Occupations(Levels, statistics, filled);
            double occupied = Math.Max(1, occupations.Sum());
            double negligible = Math.Pow(SettledFraction * tolerance, 2) * occupied / count;

            double error = 0;
            for (int b = 0; b < count; b++)
            {
                var weights = Vector256.Create(occupations, Complex4.Count * b);
                error += filter.Apply(blocks[b], weights, negligible, filtered[b], images[b], scratch);
            }

            RayleighRitz(filtered, images);
            Residual = Math.Sqrt(error / occupied);
            if (Residual <= tolerance)
                break;
        }
    }

    /// <summary>Σ weight(ε) |ψ|² at each grid point, for orbitals whose mean square is one.</summary>
    public double[] Density(Func<double, double> weight, FourierTransform fourier) =>
        SumSquares(weight, fourier);

    /// <summary>Σ weight(ε) |ψ(G)|² for each plane wave G.</summary>
    public double[] Population(Func<double, double> weight) => SumSquares(weight, fourier: null);

    /// <summary>
    /// Shows the visitor each block of orbitals with its four weights. The orbitals are values on the grid if
    /// a transform is given, and Fourier coefficients if not.
    /// </summary>
    public void VisitBlocks(
        Func<double, double> weight,
        FourierTransform? fourier,
        Action<Complex4[], Vector256<double>> visit
    )
    {
        Complex4[] values = Workspace(1)[0];
        double[] weights = [.. Levels.Select(weight)];
        for (int b = 0; b < blocks.Count; b++)
        {
            blocks[b].CopyTo(values, 0);
            fourier?.Synthesise(values);
            visit(values, Vector256.Create(weights, Complex4.Count * b));
        }
    }

    /// <summary>
    /// The next four plane waves, with a little noise so that no symmetry class is missing from the start.
    /// </summary>
    private Complex4[] NextPlaneWaves(int[] wavesByEnergy, int bands, Random random)
    {
        int firstRank = Complex4.Count * blocks.Count;
        Complex Coefficient(int rank, int lane)
        {
            double planeWave = rank == firstRank + lane ? 1 : 0;
            var noise = new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            return planeWave + NoiseAmplitude * noise;
        }

        var block = new Complex4[kinetic.Length];
        int noisyWaves = Math.Min(wavesByEnergy.Length, 2 * (firstRank + bands) + ExtraNoisyWaves);
        for (int rank = 0; rank < noisyWaves; rank++)
        {
            block[wavesByEnergy[rank]] = Complex4.Of(
                Coefficient(rank, 0),
                Coefficient(rank, 1),
                Coefficient(rank, 2),
                Coefficient(rank, 3)
            );
        }

        return block;
    }

    /// <summary>Makes the orbitals the eigenvectors of H in the span of some vectors.</summary>
    /// <param name="vectors">The vectors, which need not be orthonormal.</param>
    /// <param name="images">H times each of them.</param>
    private void RayleighRitz(List<Complex4[]> vectors, List<Complex4[]> images)
    {
        var projectedHamiltonian = OrbitalAlgebra.InnerProducts(vectors, images);
        var overlap = OrbitalAlgebra.InnerProducts(vectors, vectors);
        var (levels, rotation) = DenseAlgebra.Eigenpairs(projectedHamiltonian, overlap);
        Levels = levels;
        OrbitalAlgebra.Rotate(vectors, rotation, blocks);
    }

    private double[] SumSquares(Func<double, double> weight, FourierTransform? fourier)
    {
        var sum = new double[kinetic.Length];
        void AddBlock(Complex4[] values, Vector256<double> weights)
        {
            for (int i = 0; i < sum.Length; i++)
                sum[i] += Vector256.Dot(weights, values[i].MagnitudeSquared);
        }

        VisitBlocks(weight, fourier, AddBlock);
        return sum;
    }

    /// <summary>So many of this thread's scratch blocks, with anything in them.</summary>
    private List<Complex4[]> Workspace(int count)
    {
        if (workspace is null || workspace[0].Length != kinetic.Length)
            workspace = [];
        while (workspace.Count < count)
            workspace.Add(new Complex4[kinetic.Length]);
        return workspace[..count];
    }
}
