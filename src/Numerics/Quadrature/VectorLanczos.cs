using System.Numerics.Tensors;

namespace Dft.Numerics.Quadrature;

/// <summary>The box kernel's two recurrences, for one width of SIMD vector.</summary>
internal sealed unsafe class VectorLanczos<TFloats, TVector> : VectorKernel
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>An index in the layout's padding, where both vectors are always zero.</summary>
    private const int IndexOfZero = 0;

    private readonly BoxHamiltonian<TFloats, TVector> hamiltonian;
    private readonly BoxLayout layout;
    private readonly LanczosFront front;

    public VectorLanczos(QuadratureSetup setup)
        : base(setup)
    {
        hamiltonian = new BoxHamiltonian<TFloats, TVector>(setup);
        layout = hamiltonian.Layout;
        front = new LanczosFront(layout, setup.Order);

        // One run for a free electron shows how fast a vector spreads.
        hamiltonian.Begin(PotentialField.Zero, default, VectorEntry.UnitAtCentre);
        RunLanczos(FrontUse.Record);
    }

    private enum FrontUse
    {
        /// <summary>Visit every tile.</summary>
        Ignore,

        /// <summary>Visit every tile, and note which ones each step reaches.</summary>
        Record,

        /// <summary>Visit only the tiles that were noted for each step.</summary>
        Follow,
    }

    public override JacobiMatrix Run(PotentialField potential, Int3 centre, IReadOnlyList<VectorEntry> start)
    {
        hamiltonian.Begin(potential, centre, start);
        bool startsAtCentre = start.Count == 1 && start[0].Offset == default;
        return RunLanczos(hamiltonian.IsLocal && startsAtCentre ? FrontUse.Follow : FrontUse.Ignore);
    }

    public override FunctionColumns Expand(
        PotentialField potential,
        Int3 centre,
        IReadOnlyList<VectorEntry> start,
        IReadOnlyList<ChebyshevSeries> functions,
        IReadOnlyList<Int3> offsets
    )
    {
        double norm = hamiltonian.Begin(potential, centre, start);
        SpectralBounds bounds = functions[0].Bounds;
        int terms = ChebyshevRecurrence.Terms(Setup, functions);
        int[] indices = [.. offsets.Select(IndexOf)];
        double[][] columns = [.. functions.Select(_ => new double[indices.Length])];

        // At step n, current is Tₙ v. The other vector is Tₙ₋₁ v, and is overwritten by Tₙ₊₁ v.
        float* current = hamiltonian.FirstVector;
        float* other = hamiltonian.SecondVector;
        for (int n = 0; ; n++)
        {
            for (int f = 0; f < columns.Length; f++)
                AddTerm(columns[f], norm * functions[f].Coefficient(n), current, indices);
            if (n + 1 == terms)
                return new FunctionColumns(columns, SpectrumExtent.WithinBounds);

            double scale = ChebyshevRecurrence.StepScale(n, bounds);
            double shift = scale * (hamiltonian.KineticDiagonal - bounds.Centre);
            hamiltonian.Apply(layout.Tiles, current, other, (float)scale, carry: -1);
            double square = hamiltonian.AddScaled(layout.Tiles, current, other, (float)shift);
            CountPointSteps(layout.Tiles);
            if (!ChebyshevRecurrence.IsBounded(square))
                return new FunctionColumns(columns, SideOfDivergence(current, other));

            float* next = other;
            other = current;
            current = next;
        }
    }

    private static void AddTerm(double[] column, double coefficient, float* vector, int[] indices)
    {
        for (int i = 0; i < indices.Length; i++)
            column[i] += coefficient * vector[indices[i]];
    }

    private int IndexOf(Int3 offset) => hamiltonian.Contains(offset) ? layout.Index(offset) : IndexOfZero;

    /// <summary>Successive Tₙ have the same sign above the bounds, and opposite signs below them.</summary>
    private SpectrumExtent SideOfDivergence(float* current, float* next)
    {
        float overlap = TensorPrimitives.Dot(
            new ReadOnlySpan<float>(current, layout.Length),
            new ReadOnlySpan<float>(next, layout.Length)
        );
        return overlap > 0 ? SpectrumExtent.AboveBounds : SpectrumExtent.BelowBounds;
    }

    /// <summary>
    /// The Lanczos recurrence, from the start vector that the Hamiltonian holds. The vectors are stored
    /// without being normalised: at step k, current is βₖ vₖ, and the other vector is βₖ₋₁ vₖ₋₁ until it is
    /// overwritten by βₖ₊₁ vₖ₊₁.
    /// </summary>
    private JacobiMatrix RunLanczos(FrontUse frontUse)
    {
        var alphas = new double[Setup.Order];
        var betas = new double[Setup.Order];
        float* current = hamiltonian.FirstVector;
        float* other = hamiltonian.SecondVector;
        double smallestBeta = BreakdownThreshold * hamiltonian.KineticDiagonal;
        double beta = 1;
        double previousBeta = 1;
        int step = 0;
        while (step < Setup.Order && beta >= smallestBeta)
        {
            int[] tiles = frontUse == FrontUse.Follow ? front.TilesAt(step) : layout.Tiles;

            // other ← H vₖ − βₖ vₖ₋₁. Both H and α are without the kinetic diagonal here.
            float scale = (float)(1 / beta);
            float carry = (float)(-beta / previousBeta);
            double alpha = hamiltonian.Apply(tiles, current, other, scale, carry) / beta;

            // other ← other − αₖ vₖ.
            double square = hamiltonian.AddScaled(tiles, current, other, (float)(-alpha / beta));
            if (frontUse == FrontUse.Record)
                front.Record(step, other, square);
            CountPointSteps(tiles);

            previousBeta = beta;
            beta = Math.Sqrt(square);
            alphas[step] = alpha + hamiltonian.KineticDiagonal;
            betas[step] = beta;

            float* next = other;
            other = current;
            current = next;
            step++;
        }

        return JacobiMatrix.FromSteps(alphas, betas, step);
    }

    private void CountPointSteps(int[] tiles)
    {
        PointSteps += tiles.Length * layout.TileVectors.Length * TFloats.Count;
    }
}
