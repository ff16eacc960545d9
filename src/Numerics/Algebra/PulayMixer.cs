using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Algebra;

/// <summary>
/// Pulay's extrapolation for x = x + r(x): the next input is Σ cᵢ (xᵢ + rᵢ), where the cᵢ sum to one and minimise |Σ cᵢ rᵢ|.
/// </summary>
internal sealed record PulayMixer(ImmutableArray<double[]> Outputs, ImmutableArray<double[]> Residuals)
{
    public const int Depth = 8;

    public static PulayMixer Empty { get; } = new([], []);

    public PulayMixer With(double[] input, double[] residual) =>
        new([.. Outputs.TakeLast(Depth - 1), Fields.Add(input, residual)], [.. Residuals.TakeLast(Depth - 1), residual]);

    /// <summary>For a problem that has changed a little: the history's differences, which still describe its slope, moved to end at a new iterate.</summary>
    public PulayMixer MovedTo(double[] input, double[] residual)
    {
        double[] outputShift = Fields.Subtract(Fields.Add(input, residual), Outputs[^1]), residualShift = Fields.Subtract(residual, Residuals[^1]);
        return new([.. Outputs.Select(output => Fields.Add(output, outputShift))], [.. Residuals.Select(old => Fields.Add(old, residualShift))]);
    }

    public double[] NextInput()
    {
        int count = Residuals.Length;
        var products = Threads.Map(count, i => Residuals.Take(i + 1).Select(r => Fields.Dot(r, Residuals[i])).ToArray());
        var norms = Vector<double>.Build.Dense(count, i => Math.Sqrt(products[i][i]));
        if (norms.Minimum() == 0) return Outputs[norms.MinimumIndex()];

        // In unit residuals, since their lengths span many decades; the ridge keeps dependent ones solvable.
        var gram = Matrix<double>.Build.Dense(count, count, (i, j) =>
            products[Math.Max(i, j)][Math.Min(i, j)] / (norms[i] * norms[j]) + (i == j ? 1e-10 : 0));
        var weights = gram.Solve(1 / norms).PointwiseDivide(norms);
        var next = new double[Outputs[0].Length];
        for (int i = 0; i < count; i++)
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(Outputs[i], weights[i] / weights.Sum(), next, next);
        return next;
    }
}
