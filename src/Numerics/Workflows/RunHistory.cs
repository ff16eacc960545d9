using Dft.Numerics.Potentials;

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

    /// <summary>
    /// Adds the warnings and the counts of a calculation that the run has made beside its own.
    /// </summary>
    public void Include(RunHistory auxiliary)
    {
        Warnings = [.. Warnings.Union(auxiliary.Warnings)];
        ScfIterations += auxiliary.ScfIterations;
        Residuals = Residuals.AddRange(auxiliary.Residuals);
        RelaxationSteps += auxiliary.RelaxationSteps;
    }

    /// <summary>Saves the warnings, the counts and the residuals.</summary>
    public void SaveCounts(SavedState state, string prefix = "")
    {
        state.PutTexts($"{prefix}warnings", Warnings);
        state.Put($"{prefix}iterations", ScfIterations);
        state.Put($"{prefix}residuals", [.. Residuals]);
        state.Put($"{prefix}relaxation steps", RelaxationSteps);
    }

    public void RestoreCounts(SavedState state, string prefix = "")
    {
        Warnings = [.. state.Texts($"{prefix}warnings")];
        ScfIterations = state.Integer($"{prefix}iterations");
        Residuals = [.. state.Numbers($"{prefix}residuals")];
        RelaxationSteps = state.Integer($"{prefix}relaxation steps");
    }

    /// <summary>Saves all but the discretisation, which follows from the problem.</summary>
    public void Save(SavedState state)
    {
        SaveCounts(state);
        state.Put("frames", Trajectory.Length);
        foreach (var (index, frame) in Trajectory.Index())
            ResolvedAtom.Save(frame, state, $"frame {index}");

        ResolvedAtom.Save(ResolvedAtoms, state, "latest frame");
    }

    /// <param name="state">What <see cref="Save"/> wrote to.</param>
    /// <param name="species">Every ion that a resolved atom may be.</param>
    public void Restore(SavedState state, IEnumerable<Ion> species)
    {
        Ion[] ions = [.. species];
        RestoreCounts(state);
        var frames = Enumerable.Range(0, state.Integer("frames"));
        Trajectory = [.. frames.Select(index => ResolvedAtom.Restore(state, $"frame {index}", ions))];
        ResolvedAtoms = ResolvedAtom.Restore(state, "latest frame", ions);
    }
}
