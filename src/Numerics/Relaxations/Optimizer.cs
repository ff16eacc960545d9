namespace Dft.Numerics.Relaxations;

/// <summary>Chooses a relaxation's steps by preconditioned BFGS. It needs forces only.</summary>
/// <param name="Search">The positions, and the stiffness learnt so far.</param>
/// <param name="Compliance">The preconditioner: from forces to displacements that would relieve them.</param>
/// <param name="LongestStep">No atom moves further along an axis in one step, in bohr.</param>
internal sealed record Optimizer(QuasiNewton Search, Func<double[], double[]> Compliance, double LongestStep)
{
    /// <summary>The longest step when the energy is computed at the end of the path.</summary>
    public const double LongStep = 0.25;

    /// <summary>
    /// The longest step when the energy is the forces' work along the path. The trapezium rule for that
    /// work errs as the square of the step.
    /// </summary>
    public const double ShortStep = 0.08;

    public Vec3[] Displacements => Vec3.Unflatten(Search.Position);

    public static Optimizer At(
        Vec3[] displacements,
        Func<double[], double[]> compliance,
        double longestStep
    ) => new(QuasiNewton.At(Vec3.Flatten(displacements)), compliance, longestStep);

    public Optimizer Step(Vec3[] forces) =>
        this with
        {
            Search = Search.Advance(Vec3.Flatten(forces), Compliance, LongestStep),
        };

    /// <summary>A step to positions that it did not choose. It learns the stiffness from that too.</summary>
    public Optimizer MovedTo(double[] position, Vec3[] forces) =>
        this with
        {
            Search = Step(forces).Search with { Position = position },
        };

    /// <summary>
    /// For the same atoms in a specimen of another size. The stiffness that has been learnt still holds, but
    /// the last forces cannot be compared with the next.
    /// </summary>
    public Optimizer InNewSurroundings() => this with { Search = Search with { LastForce = null } };
}
