namespace Dft.Numerics.Problems;

/// <summary>
/// What some runs of a job have solved, for others to use. Runs that differ only in the specimen's size pass
/// their cores on, one after another. Any other runs go side by side, and share only auxiliary results.
/// </summary>
internal sealed class EarlierSolutions
{
    /// <summary>Cores hold their fields, so few are kept: a pair of unlike defects, and each alone.</summary>
    private const int MostCores = 3;

    private readonly List<(Problem Problem, object Core)> cores = [];
    private readonly List<(Problem Problem, Lazy<Task<AuxiliaryOutcome>> Outcome)> shared = [];

    /// <summary>Whether these runs are of several sizes. If not, no core is kept.</summary>
    public bool KeepsCores { get; init; }

    /// <summary>The solved core of the same problem in a specimen of any size, if it has been kept.</summary>
    public TCore? CoreOf<TCore>(Problem problem)
        where TCore : class => cores.Find(known => known.Problem.IsResized(problem)).Core as TCore;

    public void KeepCore(Problem problem, object core)
    {
        if (!KeepsCores)
            return;

        cores.RemoveAll(known => known.Problem.IsResized(problem));
        cores.Add((problem, core));
        if (cores.Count > MostCores)
            cores.RemoveAt(0);
    }

    /// <summary>An auxiliary problem's outcome. Only the first run to ask for it computes it.</summary>
    public Task<AuxiliaryOutcome> Shared(Problem problem, Func<Task<AuxiliaryOutcome>> compute)
    {
        bool IsSame(Problem other) => other.IsResized(problem) && other.SpecimenSize == problem.SpecimenSize;

        Lazy<Task<AuxiliaryOutcome>>? outcome;
        lock (shared)
        {
            outcome = shared.Find(known => IsSame(known.Problem)).Outcome;
            if (outcome is null)
            {
                outcome = new Lazy<Task<AuxiliaryOutcome>>(compute);
                shared.Add((problem, outcome));
            }
        }

        return outcome.Value;
    }
}
