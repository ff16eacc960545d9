using System.Numerics;
using System.Runtime.Intrinsics;
using Dft.Numerics.Energies;
using Dft.Numerics.UnitCell;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// Finds the lowest orbitals at one k-point by lowering each one's energy along its own conjugate direction,
/// which is kept orthogonal to the subspace (docs/finite-elements.md, "The method").
/// </summary>
/// <remarks>
/// Each orbital is preconditioned for its own depth, so a deep core does not slow the valence, as it does a
/// Chebyshev filter. No step needs eigenvectors. Throughout, the image of a vector is H times it.
/// </remarks>
/// <param name="basis">The basis.</param>
/// <param name="trial">Gives a block of first guesses, a different one for each seed.</param>
/// <param name="frozen">Orthonormal orbitals to which these are kept orthogonal.</param>
/// <param name="diagonalise">
/// Whether the orbitals are turned into eigenvectors. If not, only the first guess is diagonalised.
/// </param>
internal sealed class ConjugateGradients(
    OrbitalBasis basis,
    Func<int, Complex4[]> trial,
    IReadOnlyList<Complex4[]> frozen,
    bool diagonalise
) : ISubspace
{
    private const int MostSteps = 30;

    private const int StepsPerDiagonalisation = 6;

    /// <summary>
    /// The weight of the first empty orbital in the residual, so that no state that belongs lower is missed.
    /// </summary>
    private const double EmptyWeight = 1e-6;

    /// <summary>
    /// The least weight without diagonalisation, where any orbital may hold a little of a filled state.
    /// </summary>
    private const double MixedWeight = 1e-4;

    /// <summary>A combination of guesses is dependent below this share of the largest squared norm.</summary>
    private const double DependentShare = 1e-9;

    private List<Complex4[]> blocks = [];

    /// <summary>The number of blocks that were asked for. The first guesses may hold more.</summary>
    private int wantedBlocks;

    public IReadOnlyList<Complex4[]> Blocks => blocks;

    public double[] Levels { get; private set; } = [];

    public double Residual { get; private set; } = double.PositiveInfinity;

    /// <summary>The Hamiltonian projected on the subspace: ⟨ψᵢ|H|ψⱼ⟩.</summary>
    public Matrix<Complex> Projected { get; private set; } = Matrix<Complex>.Build.Dense(1, 1);

    /// <summary>Adds trial orbitals and, the first time, the atomic orbitals that are not frozen.</summary>
    public void Grow(int bands)
    {
        if (wantedBlocks == 0)
            blocks.AddRange(basis.AtomicOrbitals(multiplet => frozen.Count == 0 || !multiplet.IsCore));

        for (int added = 0; added < bands; added += Complex4.Count)
        {
            int seed = wantedBlocks;
            blocks.Add(trial(seed));
            wantedBlocks++;
        }

        // The basis must have room for the orbitals, their search directions and the frozen orbitals.
        if (Complex4.Count * (2 * blocks.Count + frozen.Count) > basis.Size)
        {
            throw new CalculationException(
                "the mesh has too few unknowns for the bands that are needed; "
                    + "raise numerics.element_order, or use less smearing"
            );
        }

        Levels = [];
    }

    public void Improve(IHamiltonian hamiltonian, IStatistics? statistics, int filled, double tolerance)
    {
        if (Levels.Length == 0)
            StartFromGuesses(hamiltonian);

        var search = new Search(ZeroBlocks(), ZeroBlocks(), ZeroBlocks(), ZeroBlocks());
        Apply(hamiltonian, blocks, search.Images);
        for (int step = 0; step <= MostSteps; step++)
        {
            Project(search.Images);
            if (diagonalise && step % StepsPerDiagonalisation == 0)
                Diagonalise(search.Directions, search.DirectionImages, search.Images);

            FindResiduals(search);
            double[] squaredResiduals = UpdateDirections(search);
            double[] weights = ResidualWeights(statistics, filled);
            Residual = Math.Sqrt(Fields.Dot(weights, squaredResiduals) / Math.Max(1, weights.Sum()));

            // At least one step is taken.
            bool converged = Residual <= tolerance && step > 0;
            if (converged || step == MostSteps)
                break;
            Descend(hamiltonian, search);
        }

        Project(search.Images);
        if (diagonalise)
            Diagonalise(search.Images);
    }

    /// <summary>images = H · orbitals. At k = 0 both are real, so two blocks go through H as one.</summary>
    public void Apply(
        IHamiltonian hamiltonian,
        IReadOnlyList<Complex4[]> orbitals,
        IReadOnlyList<Complex4[]> images
    )
    {
        int pairedBlocks = basis.IsReal ? orbitals.Count / 2 * 2 : 0;
        for (int b = 0; b < pairedBlocks; b += 2)
            ApplyToRealPair(hamiltonian, orbitals[b], orbitals[b + 1], images[b], images[b + 1]);
        for (int b = pairedBlocks; b < orbitals.Count; b++)
            hamiltonian.Apply(orbitals[b], images[b]);
    }

    /// <summary>For a real H and real x and y, H (x + iy) has the parts H x and H y.</summary>
    private static void ApplyToRealPair(
        IHamiltonian hamiltonian,
        Complex4[] x,
        Complex4[] y,
        Complex4[] imageOfX,
        Complex4[] imageOfY
    )
    {
        Complex4[] packed = imageOfX;
        for (int i = 0; i < x.Length; i++)
            packed[i] = new Complex4(x[i].Re, y[i].Re);
        hamiltonian.MultiplyByRest(packed, 0);

        double[] kinetic = hamiltonian.Kinetic;
        for (int i = 0; i < x.Length; i++)
        {
            Complex4 rest = packed[i];
            imageOfX[i] = new Complex4(rest.Re + kinetic[i] * x[i].Re, default);
            imageOfY[i] = new Complex4(rest.Im + kinetic[i] * y[i].Re, default);
        }
    }

    /// <summary>Removes from some vectors their components along some orthonormal ones.</summary>
    private static void ProjectOut(IReadOnlyList<Complex4[]> orthonormal, List<Complex4[]> vectors)
    {
        if (orthonormal.Count > 0)
            OrbitalAlgebra.Add(orthonormal, -OrbitalAlgebra.Overlaps(orthonormal, vectors), vectors);
    }

    private List<Complex4[]> ZeroBlocks() => OrbitalAlgebra.ZeroBlocks(blocks.Count, basis.Size);

    private Vector256<double> LevelsOfBlock(int block) => Vector256.Create(Levels, Complex4.Count * block);

    /// <summary>Replaces the guesses by the lowest orbitals that they span, by Rayleigh-Ritz.</summary>
    private void StartFromGuesses(IHamiltonian hamiltonian)
    {
        ProjectOut(frozen, blocks);
        List<Complex4[]> images = ZeroBlocks();
        Apply(hamiltonian, blocks, images);

        var (squaredNorms, combinations) = basis.Eigenpairs(OrbitalAlgebra.InnerProducts(blocks, blocks));
        int dependent = squaredNorms.Count(squaredNorm => squaredNorm < DependentShare * squaredNorms[^1]);
        int spare = Complex4.Count * (blocks.Count - wantedBlocks);
        int kept = squaredNorms.Length - Math.Min(dependent, spare);
        var orthonormal = Orthonormalisation.Canonical(squaredNorms, combinations, kept);

        var betweenGuesses = OrbitalAlgebra.InnerProducts(blocks, images);
        var projected = orthonormal.ConjugateTransposeThisAndMultiply(betweenGuesses) * orthonormal;
        List<Complex4[]> lowest = blocks[..wantedBlocks];
        OrbitalAlgebra.Rotate(blocks, orthonormal * basis.Eigenpairs(projected).Vectors, lowest);
        blocks = lowest;
    }

    private void Project(List<Complex4[]> images) =>
        SetProjected(OrbitalAlgebra.InnerProducts(blocks, images));

    /// <summary>Rotates the orbitals into eigenvectors, and some other sets of vectors with them.</summary>
    private void Diagonalise(params List<Complex4[]>[] alsoRotated)
    {
        var (levels, rotation) = basis.Eigenpairs(Projected);
        foreach (List<Complex4[]> vectors in alsoRotated.Append(blocks))
            OrbitalAlgebra.Rotate(vectors, rotation, vectors);
        SetProjected(Matrix<double>.Build.DenseOfDiagonalArray(levels).ToComplex());
    }

    private void SetProjected(Matrix<Complex> projected)
    {
        Projected = projected;
        Levels = [.. projected.Diagonal().Real()];
    }

    /// <summary>A residual is the part of H ψ outside the subspace and the frozen orbitals.</summary>
    private void FindResiduals(Search search)
    {
        Threads.For(blocks.Count, b => search.Images[b].CopyTo(search.Residuals[b], 0));
        OrbitalAlgebra.Add(blocks, -Projected, search.Residuals);
        ProjectOut(frozen, search.Residuals);
    }

    /// <summary>Chooses the next directions, and returns the squared norm of each residual.</summary>
    private double[] UpdateDirections(Search search)
    {
        var squaredResiduals = new double[Levels.Length];
        double highestLevel = Levels.Max();
        void UpdateBlock(int b)
        {
            Vector256<double> squares = ConjugateDirections.Update(
                search.Residuals[b],
                LevelsOfBlock(b),
                highestLevel,
                basis.Kinetic,
                search.Directions[b],
                search.DirectionImages[b]
            );
            squares.CopyTo(squaredResiduals, Complex4.Count * b);
        }

        Threads.For(blocks.Count, UpdateBlock);
        return squaredResiduals;
    }

    /// <summary>Moves every orbital along its direction, and makes them orthonormal again.</summary>
    private void Descend(IHamiltonian hamiltonian, Search search)
    {
        List<Complex4[]> images = search.Images;
        List<Complex4[]> directions = search.Directions;
        List<Complex4[]> directionImages = search.DirectionImages;
        ProjectOut([.. frozen, .. blocks], directions);
        Apply(hamiltonian, directions, directionImages);

        void DescendBlock(int b)
        {
            Vector256<double> levels = LevelsOfBlock(b);
            ConjugateDirections.Descend(blocks[b], images[b], levels, directions[b], directionImages[b]);
        }

        Threads.For(blocks.Count, DescendBlock);

        var orthonormal = Orthonormalisation.Cholesky(OrbitalAlgebra.InnerProducts(blocks, blocks));
        OrbitalAlgebra.Rotate(blocks, orthonormal, blocks);
        OrbitalAlgebra.Rotate(images, orthonormal, images);
    }

    /// <summary>Each orbital's weight in the residual: its occupation, or a floor.</summary>
    private double[] ResidualWeights(IStatistics? statistics, int filled)
    {
        double[] weights = BandFilling.Occupations(Levels, statistics, filled);
        int firstEmpty = weights.Count(weight => weight > EmptyWeight);
        for (int band = 0; band < weights.Length; band++)
        {
            if (!diagonalise)
                weights[band] = Math.Max(weights[band], MixedWeight);
            else if (band <= firstEmpty)
                weights[band] = Math.Max(weights[band], EmptyWeight);
        }

        return weights;
    }

    /// <summary>The vectors that go with the orbitals during one call of <see cref="Improve"/>.</summary>
    private sealed record Search(
        List<Complex4[]> Images,
        List<Complex4[]> Residuals,
        List<Complex4[]> Directions,
        List<Complex4[]> DirectionImages
    );
}
