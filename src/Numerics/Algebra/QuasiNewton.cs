namespace Dft.Numerics.Algebra;

/// <summary>
/// A search for zero force by preconditioned BFGS. It needs forces only, and no energies. In place of a
/// matrix it keeps every step, with the change of force that the step caused.
/// </summary>
/// <param name="Position">Where the next force is to be evaluated.</param>
/// <param name="LastPosition">The position before that one, if there was one.</param>
/// <param name="LastForce">The force at the last position.</param>
/// <param name="History">The earlier steps that met positive curvature, oldest first.</param>
internal sealed record QuasiNewton(
    double[] Position,
    double[]? LastPosition,
    double[]? LastForce,
    ImmutableArray<QuasiNewton.Secant> History
)
{
    /// <summary>A search that starts at a position.</summary>
    public static QuasiNewton At(double[] position) => new(position, null, null, []);

    /// <summary>The search after one more step.</summary>
    /// <param name="force">The force at <see cref="Position"/>.</param>
    /// <param name="compliance">
    /// The preconditioner, a model of the inverse stiffness. It takes a force to the displacement that would
    /// relieve it.
    /// </param>
    /// <param name="longestStep">No coordinate moves further than this.</param>
    public QuasiNewton Advance(double[] force, Func<double[], double[]> compliance, double longestStep)
    {
        var history = HistoryIncluding(force);

        // The model gives the shape of the stiffness, and the first step measured its size.
        double softness = history.IsEmpty ? 1 : SoftnessRelativeTo(compliance, history[0]);
        double[] ScaledCompliance(double[] load) => Fields.Scale(compliance(load), softness);

        double[] step = NewtonStep(history, force, ScaledCompliance);
        double shortening = Math.Min(1, longestStep / step.Max(Math.Abs));
        double[] next = Fields.Add(Position, step, shortening);
        return new QuasiNewton(next, Position, force, history);
    }

    /// <summary>
    /// The history with the step that led to the present position, where the force is given.
    /// </summary>
    private ImmutableArray<Secant> HistoryIncluding(double[] force)
    {
        if (LastPosition is null || LastForce is null)
            return History;

        double[] step = Fields.Subtract(Position, LastPosition);
        double[] forceDrop = Fields.Subtract(LastForce, force);

        // Negative curvature would turn the next step uphill, so such a step is left out.
        bool hasPositiveCurvature = Fields.Dot(step, forceDrop) > 0;
        return hasPositiveCurvature ? History.Add(new Secant(step, forceDrop)) : History;
    }

    /// <summary>The compliance that a step measured, over that of the model C: (s·y) / (y·Cy).</summary>
    private static double SoftnessRelativeTo(Func<double[], double[]> compliance, Secant secant)
    {
        double measured = Fields.Dot(secant.Step, secant.ForceDrop);
        double modelled = Fields.Dot(secant.ForceDrop, compliance(secant.ForceDrop));
        return measured / modelled;
    }

    /// <summary>
    /// Applies BFGS's inverse Hessian to a force, by the recursion of Nocedal, Math. Comp. 35, 773 (1980).
    /// With the latest secant (s, y), and H the inverse Hessian before it, the step is
    /// d + (α − y·d / s·y) s, where α = s·force / s·y and d = H (force − α y).
    /// </summary>
    private static double[] NewtonStep(
        ImmutableArray<Secant> history,
        double[] force,
        Func<double[], double[]> compliance
    )
    {
        if (history.IsEmpty)
            return compliance(force);

        var latest = history[^1];
        double curvature = Fields.Dot(latest.Step, latest.ForceDrop);
        double alpha = Fields.Dot(latest.Step, force) / curvature;
        double[] remainingForce = Fields.Add(force, latest.ForceDrop, -alpha);
        double[] remainingStep = NewtonStep(history[..^1], remainingForce, compliance);
        double beta = Fields.Dot(latest.ForceDrop, remainingStep) / curvature;
        return Fields.Add(remainingStep, latest.Step, alpha - beta);
    }

    /// <summary>One measurement of the stiffness.</summary>
    /// <param name="Step">s, the change of position.</param>
    /// <param name="ForceDrop">y, the force before the step minus the force after it.</param>
    internal readonly record struct Secant(double[] Step, double[] ForceDrop);
}
