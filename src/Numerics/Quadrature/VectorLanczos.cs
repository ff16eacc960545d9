using System.Numerics.Tensors;

namespace Dft.Numerics.Quadrature;

/// <summary>The production kernel, for one width of vector.</summary>
internal sealed unsafe class VectorLanczos<TFloats, TVector> : VectorKernel
    where TFloats : IFloats<TVector>
    where TVector : struct
{
    /// <summary>A tile joins the front when it holds more than this share of a free electron's Lanczos vector. At 1e-9, energies moved by 1 meV.</summary>
    private const double FrontThreshold = 1e-12;

    private readonly BoxHamiltonian<TFloats, TVector> hamiltonian;
    private readonly BoxLayout layout;

    /// <summary>In a local potential, a vector started from one point spreads at a finite speed. These are the tiles that each step must visit.</summary>
    private readonly int[][] front;

    public VectorLanczos(QuadratureSetup setup)
        : base(setup)
    {
        hamiltonian = new(setup);
        layout = hamiltonian.Layout;
        front = TraceFront();
    }

    public override JacobiMatrix Run(PotentialField potential, Int3 centre, IReadOnlyList<(Int3 Offset, double Value)> start)
    {
        hamiltonian.Begin(potential, centre, start);
        return Recur(hamiltonian.IsLocal && start is [({ X: 0, Y: 0, Z: 0 }, _)] ? front : null, null);
    }

    public override Columns Expand(
        PotentialField potential, Int3 centre, IReadOnlyList<(Int3 Offset, double Value)> start, IReadOnlyList<ChebyshevSeries> functions, IReadOnlyList<Int3> offsets)
    {
        double norm = hamiltonian.Begin(potential, centre, start);
        var (bounds, terms) = (functions[0].Bounds, Math.Min(Setup.Degree + 1, functions.Max(function => function.Coefficients.Length)));
        int[] indices = [.. offsets.Select(offset => hamiltonian.Contains(offset) ? layout.Index(offset) : 0)];
        double[][] columns = [.. functions.Select(_ => new double[indices.Length])];
        float* current = hamiltonian.First, other = hamiltonian.Second;
        for (int n = 0; ; n++)
        {
            for (int f = 0; f < columns.Length; f++)
            {
                double coefficient = n < functions[f].Coefficients.Length ? norm * functions[f].Coefficients[n] : 0;
                for (int i = 0; i < indices.Length; i++) columns[f][i] += coefficient * current[indices[i]];
            }

            if (n + 1 == terms) return new(columns, 0);
            double scale = (n == 0 ? 1 : 2) / bounds.HalfWidth, shift = scale * (hamiltonian.KineticDiagonal - bounds.Centre);
            hamiltonian.Apply(layout.Tiles, current, other, (float)scale, -1);
            double square = hamiltonian.AddScaled(layout.Tiles, current, other, (float)shift);
            Count(layout.Tiles);

            // Inside the bounds |Tₙ| ≤ 1. Outside, successive terms have one sign above them, and alternate below.
            if (!(square < 2)) return new(columns, TensorPrimitives.Dot(new(current, layout.Length), new(other, layout.Length)) > 0 ? 1 : -1);
            float* swap = current;
            current = other;
            other = swap;
        }
    }

    private int[][] TraceFront()
    {
        var reached = new bool[layout.Tiles.Length];
        var steps = new int[Setup.Order][];
        Array.Fill(steps, layout.Tiles);
        hamiltonian.Begin(new(Int3.One, [0]), default, [(default, 1)]);
        Recur(null, (step, vector, square) =>
        {
            for (int t = 0; t < reached.Length; t++)
            {
                double share = 0;
                for (int i = 0; i < layout.Shape.Length * TFloats.Count && !reached[t]; i++)
                {
                    float value = ((float*)vector)[layout.Tiles[t] + layout.Distance(layout.Shape[i / TFloats.Count]) + i % TFloats.Count];
                    share += value * value;
                }

                reached[t] |= share >= FrontThreshold * square;
            }

            steps[step] = [.. layout.Tiles.Where((_, t) => reached[t])];
        });
        return steps;
    }

    private JacobiMatrix Recur(int[][]? tilesByStep, Action<int, nint, double>? observe)
    {
        // The vectors are stored with their lengths β.
        float* current = hamiltonian.First, other = hamiltonian.Second;
        double[] alphas = new double[Setup.Order], betas = new double[Setup.Order];
        double length = 1, lastLength = 1;
        int step = 0;
        for (; step < Setup.Order && length >= Exhausted * hamiltonian.KineticDiagonal; step++)
        {
            int[] tiles = tilesByStep?[step] ?? layout.Tiles;
            double alpha = hamiltonian.Apply(tiles, current, other, (float)(1 / length), (float)(-length / lastLength)) / length;
            double square = hamiltonian.AddScaled(tiles, current, other, (float)(-alpha / length));
            observe?.Invoke(step, (nint)other, square);
            Count(tiles);
            (lastLength, length) = (length, Math.Sqrt(square));
            (alphas[step], betas[step]) = (alpha + hamiltonian.KineticDiagonal, length);
            float* swap = current;
            current = other;
            other = swap;
        }

        return new([.. alphas.AsSpan(0, step)], [.. betas.AsSpan(0, step - 1)]);
    }

    private void Count(int[] tiles) => PointSteps += tiles.Length * layout.Shape.Length * TFloats.Count;
}
