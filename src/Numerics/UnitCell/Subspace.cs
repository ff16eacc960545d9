using System.Numerics;
using System.Runtime.Intrinsics;
using Dft.Numerics.Energies;

namespace Dft.Numerics.UnitCell;

/// <summary>The lowest orbitals at one k-point, as coefficients of waves, improved by Chebyshev-filtered subspace iteration.</summary>
internal sealed class Subspace : ISubspace
{
    private const int MostPasses = 12;

    /// <summary>Orbitals whose share of the residual is this far below the tolerance, as nearly empty ones are, get no filter.</summary>
    private const double Settled = 0.02;

    [ThreadStatic]
    private static List<Complex4[]>? workspace;

    private readonly double[] kinetic;
    private readonly Action<Complex4[]>? toBasis;
    private readonly List<Complex4[]> blocks = [];
    private bool fresh;

    /// <param name="kinetic">The kinetic energy of each plane wave.</param>
    /// <param name="bands">How many orbitals to start with.</param>
    /// <param name="toBasis">Turns plane waves' coefficients into those of the Hamiltonian's basis, if that is another.</param>
    public Subspace(double[] kinetic, int bands, Action<Complex4[]>? toBasis = null)
    {
        (this.kinetic, this.toBasis) = (kinetic, toBasis);
        Grow(bands);
    }

    public double[] Kinetic => kinetic;

    public IReadOnlyList<Complex4[]> Blocks => blocks;

    /// <summary>The Ritz values, ascending.</summary>
    public double[] Levels { get; private set; } = [];

    public double Residual { get; private set; } = double.PositiveInfinity;

    /// <summary>Adds the next plane waves, with a little noise so that no symmetry class is missing from the start.</summary>
    public void Grow(int bands)
    {
        int[] order = [.. Enumerable.Range(0, kinetic.Length).OrderBy(i => kinetic[i])];
        if (Complex4.Count * blocks.Count + bands + Complex4.Count > order.Length)
            throw new CalculationException("the grid has fewer points than the smearing needs bands; use a finer grid or less smearing");
        var noise = new Random(blocks.Count);
        for (int added = 0; added < bands; added += Complex4.Count)
        {
            var block = new Complex4[kinetic.Length];
            int first = Complex4.Count * blocks.Count;
            for (int rank = 0; rank < Math.Min(order.Length, 2 * (first + bands) + 30); rank++)
            {
                Complex Lane(int lane) => (rank == first + lane ? 1 : 0) + 0.02 * new Complex(noise.NextDouble() - 0.5, noise.NextDouble() - 0.5);
                block[order[rank]] = Complex4.Of(Lane(0), Lane(1), Lane(2), Lane(3));
            }

            toBasis?.Invoke(block);
            blocks.Add(block);
        }

        fresh = true;
    }

    public void Improve(IHamiltonian hamiltonian, FermiDirac? statistics, int filled, double tolerance)
    {
        var space = Workspace(2 * blocks.Count + 3);
        List<Complex4[]> filtered = space[..blocks.Count], images = space[blocks.Count..(2 * blocks.Count)], scratch = space[^3..];
        void RayleighRitz()
        {
            (Levels, var rotation) = DenseAlgebra.Eigenpairs(OrbitalAlgebra.InnerProducts(filtered, images), OrbitalAlgebra.InnerProducts(filtered, filtered));
            OrbitalAlgebra.Rotate(filtered, rotation, blocks);
        }

        if (fresh)
        {
            var plain = new ChebyshevFilter(hamiltonian, 0, 0);
            for (int b = 0; b < blocks.Count; b++) plain.Apply(blocks[b], default, double.PositiveInfinity, filtered[b], images[b], scratch);
            RayleighRitz();
            fresh = false;
        }

        for (int pass = 0; pass < MostPasses; pass++)
        {
            var filter = new ChebyshevFilter(hamiltonian, Levels[0], Levels[^1]);
            double[] weights = [.. Levels.Select((level, band) => Math.Max(statistics?.Occupation(level) ?? 0, band < filled ? 1 : 0))];
            double electrons = Math.Max(1, weights.Sum()), negligible = Math.Pow(Settled * tolerance, 2) * electrons / blocks.Count, squares = 0;
            for (int b = 0; b < blocks.Count; b++) squares += filter.Apply(blocks[b], Vector256.Create(weights, Complex4.Count * b), negligible, filtered[b], images[b], scratch);
            RayleighRitz();
            Residual = Math.Sqrt(squares / electrons);
            if (Residual <= tolerance) break;
        }
    }

    /// <summary>Σ weight(ε) |ψ|² at each grid point, for orbitals whose mean square is one.</summary>
    public double[] Density(Func<double, double> weight, FourierTransform fourier) => SumSquares(weight, fourier);

    /// <summary>Σ weight(ε) |ψ(G)|² for each plane wave.</summary>
    public double[] Population(Func<double, double> weight) => SumSquares(weight, null);

    /// <summary>Shows each four orbitals, with their weights, as fields if there is a transform, and else as coefficients.</summary>
    public void Visit(Func<double, double> weight, FourierTransform? fourier, Action<Complex4[], Vector256<double>> visit)
    {
        var (values, weights) = (Workspace(1)[0], Levels.Select(weight).ToArray());
        for (int b = 0; b < blocks.Count; b++)
        {
            blocks[b].CopyTo(values, 0);
            fourier?.Synthesise(values);
            visit(values, Vector256.Create(weights, Complex4.Count * b));
        }
    }

    private double[] SumSquares(Func<double, double> weight, FourierTransform? fourier)
    {
        var sum = new double[kinetic.Length];
        Visit(weight, fourier, (values, weights) =>
        {
            for (int i = 0; i < sum.Length; i++) sum[i] += Vector256.Dot(weights, values[i].MagnitudeSquared);
        });
        return sum;
    }

    private List<Complex4[]> Workspace(int count)
    {
        if (workspace is null || workspace[0].Length != kinetic.Length) workspace = [];
        while (workspace.Count < count) workspace.Add(new Complex4[kinetic.Length]);
        return workspace[..count];
    }
}
