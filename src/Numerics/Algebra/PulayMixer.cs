using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Algebra;

/// <summary>
/// Pulay's extrapolation (Chem. Phys. Lett. 73, 393, 1980) for the fixed point x = x + r(x). From earlier
/// inputs xᵢ and their residuals rᵢ, the next input is Σ cᵢ (xᵢ + rᵢ), where the coefficients cᵢ sum to one
/// and minimise |Σ cᵢ rᵢ|.
/// </summary>
/// <param name="Outputs">Each xᵢ + rᵢ, oldest first.</param>
/// <param name="Residuals">Each rᵢ, oldest first.</param>
internal sealed record PulayMixer(ImmutableArray<double[]> Outputs, ImmutableArray<double[]> Residuals)
{
    /// <summary>The number of iterations that are remembered.</summary>
    public const int Depth = 8;

    /// <summary>Added to the diagonal, so that linearly dependent residuals still give a solution.</summary>
    private const double Regularisation = 1e-10;

    public static PulayMixer Empty { get; } = new([], []);

    /// <summary>The history with one more iteration. If it is full, the oldest is forgotten.</summary>
    public PulayMixer With(double[] input, double[] residual)
    {
        double[] output = Fields.Add(input, residual);
        return new PulayMixer(Remember(Outputs, output), Remember(Residuals, residual));
    }

    /// <summary>
    /// The history for a problem that has changed a little. The differences between its entries still
    /// describe the slope of r(x), so all are shifted alike, until the last is the given iteration.
    /// </summary>
    public PulayMixer MovedTo(double[] input, double[] residual)
    {
        double[] output = Fields.Add(input, residual);
        return new PulayMixer(ShiftToEndAt(Outputs, output), ShiftToEndAt(Residuals, residual));
    }

    /// <summary>A history of one iteration, whose next input is a given one.</summary>
    public PulayMixer LeadingTo(double[] input) => new([input], [Residuals[^1]]);

    /// <summary>Σ cᵢ (xᵢ + rᵢ).</summary>
    public double[] NextInput()
    {
        int count = Residuals.Length;
        double[][] products = Threads.Map(count, ProductsUpTo);
        var norms = Vector<double>.Build.Dense(count, i => Math.Sqrt(products[i][i]));
        if (norms.Minimum() == 0)
            return Outputs[norms.MinimumIndex()];

        // The coefficients are proportional to the solution w of Σⱼ (rᵢ·rⱼ) wⱼ = 1. The residuals' lengths
        // span many decades, so the equations are written for unit residuals.
        double UnitProduct(int i, int j)
        {
            double product = products[Math.Max(i, j)][Math.Min(i, j)];
            return product / (norms[i] * norms[j]) + (i == j ? Regularisation : 0);
        }

        var gram = Matrix<double>.Build.Dense(count, count, UnitProduct);
        var weights = gram.Solve(1 / norms).PointwiseDivide(norms);
        double totalWeight = weights.Sum();

        var next = new double[Outputs[0].Length];
        for (int i = 0; i < count; i++)
            TensorPrimitives.MultiplyAdd<double>(Outputs[i], weights[i] / totalWeight, next, next);
        return next;
    }

    private static ImmutableArray<double[]> Remember(ImmutableArray<double[]> history, double[] latest) =>
        [.. history.TakeLast(Depth - 1), latest];

    private static ImmutableArray<double[]> ShiftToEndAt(ImmutableArray<double[]> history, double[] end)
    {
        double[] shift = Fields.Subtract(end, history[^1]);
        return [.. history.Select(entry => Fields.Add(entry, shift))];
    }

    /// <summary>The products rⱼ·rᵢ for j from 0 to i.</summary>
    private double[] ProductsUpTo(int i)
    {
        var products = new double[i + 1];
        for (int j = 0; j <= i; j++)
            products[j] = Fields.Dot(Residuals[j], Residuals[i]);
        return products;
    }
}
