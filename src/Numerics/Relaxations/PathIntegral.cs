namespace Dft.Numerics.Relaxations;

/// <summary>
/// The change of energy along a relaxation, ΔF = −∫ f · du, by the trapezium rule. It serves a model whose
/// forces cost much less than its energy. See docs/method.md, "Coarse-graining the atoms".
/// </summary>
/// <param name="Position">The displacements u, flattened.</param>
/// <param name="StepStart">Where the last step began, or null before the first.</param>
/// <param name="Force">The latest forces f, flattened.</param>
/// <param name="Energy">ΔF so far.</param>
internal sealed record PathIntegral(double[] Position, double[]? StepStart, double[] Force, double Energy)
{
    /// <summary>The start of a path. Its forces follow, through <see cref="WithForces"/>.</summary>
    public static PathIntegral StartingAt(Vec3[] displacements, double energy = 0) =>
        new(Vec3.Flatten(displacements), null, new double[3 * displacements.Length], energy);

    /// <summary>Adds a step's work as if the forces stayed as they were at its start.</summary>
    public PathIntegral MovedTo(Vec3[] displacements)
    {
        double[] next = Vec3.Flatten(displacements);
        if (next.SequenceEqual(Position))
            return this;

        double work = Fields.Dot(Force, Fields.Subtract(next, Position));
        return new PathIntegral(next, Position, Force, Energy - work);
    }

    /// <summary>Completes the last step's trapezium with new or better forces at its end.</summary>
    public PathIntegral WithForces(Vec3[] forces)
    {
        double[] force = Vec3.Flatten(forces);
        if (StepStart is null)
            return this with { Force = force };

        double work = Fields.Dot(Fields.Subtract(force, Force), Fields.Subtract(Position, StepStart)) / 2;
        return this with { Force = force, Energy = Energy - work };
    }

    /// <summary>
    /// For the same atoms in a specimen of another size. That changes each force in proportion to the
    /// displacements, so the change counts as if the whole path had been one step.
    /// </summary>
    public PathIntegral InNewSurroundings() => this with { StepStart = new double[Position.Length] };
}
