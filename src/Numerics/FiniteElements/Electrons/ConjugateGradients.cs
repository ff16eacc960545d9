using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Numerics.Energies;
using Dft.Numerics.UnitCell;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// Lowers every orbital's energy along its own conjugate direction, kept orthogonal to the subspace. Each is preconditioned by
/// 1/(T + its own depth), so a deep core does not slow the valence, as it does a Chebyshev filter. No step needs eigenvectors.
/// </summary>
/// <param name="basis">The basis.</param>
/// <param name="trial">Gives a block of first guesses, another for each seed.</param>
/// <param name="frozen">Orthonormal orbitals that these are kept orthogonal to.</param>
/// <param name="diagonalise">Whether the orbitals are turned into eigenvectors, or only the first guess is.</param>
internal sealed class ConjugateGradients(OrbitalBasis basis, Func<int, Complex4[]> trial, IReadOnlyList<Complex4[]> frozen, bool diagonalise) : ISubspace
{
    private const int MostSteps = 30, StepsPerDiagonalisation = 6;

    /// <summary>The weight in the residual of the first empty orbitals, so that none that belongs lower is missed.</summary>
    private const double EmptyWeight = 1e-6;

    /// <summary>The least weight without diagonalisation, where any column may hold a little of a filled state.</summary>
    private const double MixedWeight = 1e-4;

    /// <summary>No orbital turns further in a step, in radians, so that two cannot fall into the same state.</summary>
    private const double WidestTurn = 0.7;

    private List<Complex4[]> blocks = [];
    private int wanted, seeds;

    public IReadOnlyList<Complex4[]> Blocks => blocks;

    public double[] Levels { get; private set; } = [];

    public double Residual { get; private set; } = double.PositiveInfinity;

    /// <summary>⟨ψᵢ|H|ψⱼ⟩.</summary>
    public Matrix<Complex> Projected { get; private set; } = Matrix<Complex>.Build.Dense(1, 1);

    public void Grow(int bands)
    {
        if (wanted == 0 && frozen.Count == 0) blocks.AddRange(basis.Enrichments(_ => true));
        else if (wanted == 0) blocks.AddRange(basis.Enrichments(multiplet => !multiplet.IsCore));
        for (int added = 0; added < bands; added += Complex4.Count, wanted++) blocks.Add(trial(seeds++));
        if (Complex4.Count * (2 * blocks.Count + frozen.Count) > basis.Size)
            throw new CalculationException("the mesh has too few unknowns for the bands that are needed; raise numerics.element_order, or use less smearing");
        Levels = [];
    }

    public void Improve(IHamiltonian hamiltonian, FermiDirac? statistics, int filled, double tolerance)
    {
        if (Levels.Length == 0) Start(hamiltonian);
        List<Complex4[]> Zero() => [.. blocks.Select(_ => new Complex4[basis.Size])];
        List<Complex4[]> images = Zero(), residuals = Zero(), directions = Zero(), slopes = Zero();
        Apply(hamiltonian, blocks, images);
        for (int step = 0; ; step++)
        {
            Project(images, step % StepsPerDiagonalisation == 0, directions, slopes);
            Threads.For(blocks.Count, b => images[b].CopyTo(residuals[b], 0));
            OrbitalAlgebra.Add(blocks, -Projected, residuals);
            Deflate(frozen, residuals);
            double[] squares = new double[Levels.Length], weights = Weights(statistics, filled);
            Threads.For(blocks.Count, b => Turn(residuals[b], Vector256.Create(Levels, 4 * b), Levels.Max(), directions[b], slopes[b]).CopyTo(squares, 4 * b));
            Residual = Math.Sqrt(Fields.Dot(weights, squares) / Math.Max(1, weights.Sum()));
            if ((Residual <= tolerance && step > 0) || step == MostSteps) break;

            Deflate([.. frozen, .. blocks], directions);
            Apply(hamiltonian, directions, slopes);
            Threads.For(blocks.Count, b => Descend(blocks[b], images[b], Vector256.Create(Levels, 4 * b), directions[b], slopes[b]));
            var whiten = OrbitalAlgebra.InnerProducts(blocks, blocks).Cholesky().Factor.Inverse().ConjugateTranspose();
            OrbitalAlgebra.Rotate(blocks, whiten, blocks);
            OrbitalAlgebra.Rotate(images, whiten, images);
        }

        Project(images, due: true);
    }

    /// <summary>images = H · orbitals. At k = 0 both are real, so two blocks go through as one.</summary>
    public void Apply(IHamiltonian hamiltonian, IReadOnlyList<Complex4[]> orbitals, IReadOnlyList<Complex4[]> images)
    {
        var kinetic = hamiltonian.Kinetic;
        for (int b = 0; b < orbitals.Count; b++)
        {
            var (x, image) = (orbitals[b], images[b]);
            if (basis.K != default || b + 1 == orbitals.Count)
            {
                x.CopyTo(image, 0);
                hamiltonian.MultiplyByRest(image, 0);
                for (int i = 0; i < x.Length; i++) image[i] = image[i].Plus(kinetic[i], x[i]);
                continue;
            }

            var (y, other) = (orbitals[++b], images[b]);
            for (int i = 0; i < x.Length; i++) image[i] = new(x[i].Re, y[i].Re);
            hamiltonian.MultiplyByRest(image, 0);
            for (int i = 0; i < x.Length; i++) (image[i], other[i]) = (new(image[i].Re + kinetic[i] * x[i].Re, default), new(image[i].Im + kinetic[i] * y[i].Re, default));
        }
    }

    private static void Deflate(IReadOnlyList<Complex4[]> orthonormal, List<Complex4[]> vectors)
    {
        if (orthonormal.Count > 0) OrbitalAlgebra.Add(orthonormal, -OrbitalAlgebra.Overlaps(orthonormal, vectors), vectors);
    }

    /// <summary>Moves each orbital x to the lowest point of cos θ x + sin θ d/|d|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Descend(Complex4[] x, Complex4[] image, Vector256<double> level, Complex4[] direction, Complex4[] slope)
    {
        Vector256<double> norm = default, own = default, cross = default;
        for (int i = 0; i < x.Length; i++) (norm, own, cross) = (norm + direction[i].MagnitudeSquared, own + direction[i].Dot(slope[i]), cross + direction[i].Dot(image[i]));
        double Stride(int lane) => !(norm[lane] > 0) ? 0
            : Math.Tan(Math.Clamp(Math.Atan2(-2 * cross[lane] / Math.Sqrt(norm[lane]), own[lane] / norm[lane] - level[lane]) / 2, -WidestTurn, WidestTurn)) / Math.Sqrt(norm[lane]);
        var stride = Vector256.Create(Stride(0), Stride(1), Stride(2), Stride(3));
        for (int i = 0; i < x.Length; i++) (x[i], image[i]) = (x[i].Plus(stride, direction[i]), image[i].Plus(stride, slope[i]));
    }

    /// <summary>Makes the direction the preconditioned residual, plus as much of the last as makes the two conjugate. Returns |residual|².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector256<double> Turn(Complex4[] residual, Vector256<double> level, double highest, Complex4[] direction, Complex4[] slope)
    {
        var (kinetic, depth) = (basis.Kinetic, Vector256.Create(highest + 0.3) - level);
        Vector256<double> squares = default, along = default, curvature = default;
        for (int i = 0; i < residual.Length; i++)
        {
            squares += residual[i].MagnitudeSquared;
            residual[i] = Vector256<double>.One / (depth + Vector256.Create(kinetic[i])) * residual[i];
            var pushed = slope[i].Plus(-level, direction[i]);
            (along, curvature) = (along + residual[i].Dot(pushed), curvature + direction[i].Dot(pushed));
        }

        var keep = Vector256.ConditionalSelect(Vector256.GreaterThan(curvature, default), -along / curvature, default);
        for (int i = 0; i < residual.Length; i++) direction[i] = residual[i].Plus(keep, direction[i]);
        return squares;
    }

    private double[] Weights(FermiDirac? statistics, int filled)
    {
        double[] weights = [.. Levels.Select((level, band) => Math.Max(statistics?.Occupation(level) ?? 0, band < filled ? 1 : 0))];
        int watched = weights.Count(weight => weight > EmptyWeight) + 1;
        return [.. weights.Select((weight, band) => Math.Max(weight, !diagonalise ? MixedWeight : band < watched ? EmptyWeight : 0))];
    }

    private void Project(List<Complex4[]> images, bool due, params List<Complex4[]>[] followers)
    {
        Projected = OrbitalAlgebra.InnerProducts(blocks, images);
        if (diagonalise && due)
        {
            var (levels, rotation) = basis.Eigenpairs(Projected);
            foreach (var set in followers.Append(blocks).Append(images)) OrbitalAlgebra.Rotate(set, rotation, set);
            Projected = Matrix<double>.Build.DenseOfDiagonalArray(levels).ToComplex();
        }

        Levels = [.. Projected.Diagonal().Real()];
    }

    /// <summary>The best orbitals that the guesses span.</summary>
    private void Start(IHamiltonian hamiltonian)
    {
        Deflate(frozen, blocks);
        List<Complex4[]> images = [.. blocks.Select(_ => new Complex4[basis.Size])];
        Apply(hamiltonian, blocks, images);
        var (norms, directions) = basis.Eigenpairs(OrbitalAlgebra.InnerProducts(blocks, blocks));
        int lost = Math.Min(norms.Count(norm => norm < 1e-9 * norms[^1]), 4 * (blocks.Count - wanted));
        var whiten = Matrix<Complex>.Build.Dense(norms.Length, norms.Length - lost, (row, column) => directions[row, lost + column] / Math.Sqrt(norms[lost + column]));
        var (_, rotation) = basis.Eigenpairs(whiten.ConjugateTransposeThisAndMultiply(OrbitalAlgebra.InnerProducts(blocks, images)) * whiten);
        OrbitalAlgebra.Rotate(blocks, whiten * rotation, blocks[..wanted]);
        blocks = blocks[..wanted];
    }
}
