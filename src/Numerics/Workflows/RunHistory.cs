namespace Dft.Numerics.Workflows;

/// <summary>How a run went. It is reported whether or not the run converged.</summary>
internal sealed class RunHistory
{
    public ImmutableArray<string> Warnings { get; set; } = [];

    /// <summary>The latest that was used, or null if the run ended before it had one.</summary>
    public Discretisation? Discretisation { get; set; }

    /// <summary>Of every self-consistency loop, the unit cells' included.</summary>
    public int ScfIterations { get; set; }

    /// <summary>
    /// That of each iteration of the quadratures, or else of the orbital solver's last loop.
    /// </summary>
    public ImmutableArray<double> Residuals { get; set; } = [];

    public int RelaxationSteps { get; set; }

    /// <summary>The resolved atoms before each step of their relaxation.</summary>
    public ImmutableArray<ImmutableArray<ResolvedAtom>> Trajectory { get; set; } = [];

    /// <summary>
    /// The resolved atoms at their latest evaluation; after a converged run, the final ones.
    /// </summary>
    public ImmutableArray<ResolvedAtom> ResolvedAtoms { get; set; } = [];
}
