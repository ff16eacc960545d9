namespace Dft.Numerics.Algebra;

/// <summary>Seeks zero force by preconditioned BFGS. It needs forces only, and keeps every step and the force that it cost.</summary>
internal sealed record QuasiNewton(double[] Position, double[]? LastPosition, double[]? LastForce, ImmutableArray<(double[] Step, double[] Drop)> History)
{
    public static QuasiNewton At(double[] position) => new(position, null, null, []);

    /// <param name="force">The force at <see cref="Position"/>.</param>
    /// <param name="compliance">A model of the inverse stiffness: from a force to the displacement that would relieve it.</param>
    /// <param name="longestStep">No coordinate moves further than this.</param>
    public QuasiNewton Advance(double[] force, Func<double[], double[]> compliance, double longestStep)
    {
        var history = History;
        if (LastPosition is not null && LastForce is not null)
        {
            var (step, drop) = (Fields.Subtract(Position, LastPosition), Fields.Subtract(LastForce, force));
            // Negative curvature would turn the next step uphill.
            if (Fields.Dot(step, drop) > 0) history = history.Add((step, drop));
        }

        // The model gives the shape of the stiffness; the first step measured its size.
        double softness = history is [var (first, lost), ..] ? Fields.Dot(first, lost) / Fields.Dot(lost, compliance(lost)) : 1;
        var move = Direction(history, force, f => Fields.Scale(compliance(f), softness));
        double scale = Math.Min(1, longestStep / move.Max(Math.Abs));
        return new(Fields.Add(Position, move, scale), Position, force, history);
    }

    private static double[] Direction(ImmutableArray<(double[] Step, double[] Drop)> history, double[] force, Func<double[], double[]> compliance)
    {
        if (history.IsEmpty) return compliance(force);
        var (step, drop) = history[^1];
        double curvature = Fields.Dot(step, drop), along = Fields.Dot(step, force) / curvature;
        var rest = Direction(history[..^1], Fields.Add(force, drop, -along), compliance);
        return Fields.Add(rest, step, along - Fields.Dot(drop, rest) / curvature);
    }
}
