using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// Algorithm 1 of the paper (§6.2), for every kind of defect: the relaxation of the atoms, around the
/// self-consistency of the electrons. The comments in <see cref="Run"/> follow the paper's listing, and are
/// numbered as in docs/method.md. The "core" is the region of the resolved atoms.
/// </summary>
internal sealed class CoarseGrainedRelaxation(
    CorrectorSolver corrector,
    ISurroundings surroundings,
    Relaxer relaxer,
    Overrides overrides,
    IStrand strand,
    RunLog log
)
{
    /// <summary>
    /// A residual of r hartree makes an error in the forces of about r/50 hartree per bohr. A relaxation may
    /// end once r is under this many times the force tolerance, which keeps that error to a quarter of the
    /// tolerance.
    /// </summary>
    private const double ResidualPerForce = 12;

    /// <summary>Forces that are not known yet are taken to be this many times their tolerance.</summary>
    private const double FirstForces = 100;

    private double ResidualAtRest =>
        Math.Min(ResidualPerForce * relaxer.ForceTolerance, overrides.ScfTolerance ?? double.MaxValue);

    /// <summary>
    /// Algorithm 1. It ends with the atoms at rest, or unfinished because more atoms must be resolved.
    /// </summary>
    public async Task<Relaxation<CoreState>> Run(Evaluation<CoreState> start, Optimizer optimizer)
    {
        // 1. While the representative atoms are not in equilibrium, move them, and then:
        return UnlessOutOfSteps(await relaxer.Relax(start, optimizer, RecordStep, AfterMove, Checkpoint()));

        async Task<Evaluation<CoreState>> AfterMove(Vec3[] displacements, Evaluation<CoreState> last)
        {
            // 2. Equilibrate the mesh, with a periodic DFT calculation in each element that needs one.
            var atoms = await FollowCore(displacements, last);
            if (atoms is null)
                return CoreTooSmall(displacements, last);

            // 3. Find the predictor on the fine grid.
            var predicted = corrector.Predict(atoms, last.WarmStart.Electrons);

            // 4. Guess the corrector: it is that of the step before.
            var guess = last.WarmStart.Electrons;

            // 5. While the electronic fields have not converged: form the Hamiltonian, use the quadrature
            //    at the sampling points, and update the corrector. CorrectorMap.Iterate is one such pass.
            double tolerance = ToleranceAfter(last);
            var electrons = await corrector.Converge(StageAfter(last), predicted, guess, tolerance);

            // 6. Compute the forces on the atoms.
            var forces = await corrector.Forces(electrons);
            return Evaluated(displacements, electrons, forces, last.WarmStart.Work);
        }
    }

    /// <summary>The evaluation of some electrons that have been converged, and their forces.</summary>
    /// <param name="displacements">Of the resolved atoms.</param>
    /// <param name="electrons">At those displacements.</param>
    /// <param name="forces">Their Hellmann-Feynman forces.</param>
    /// <param name="work">The relaxation energy up to the evaluation before.</param>
    public Evaluation<CoreState> Evaluated(
        Vec3[] displacements,
        CorrectorState electrons,
        Vec3[] forces,
        PathIntegral work
    )
    {
        var atoms = electrons.Configuration.Atoms;
        var balanced = surroundings.WithoutNetForce(forces);
        var resolvedAtoms = corrector.Region.ResolvedAtoms(atoms, balanced);
        log.Record(resolvedAtoms);

        var driving = Array.ConvertAll(balanced, force => force * surroundings.Freedom);
        work = work.MovedTo(displacements).WithForces(driving);
        var state = new CoreState(atoms, electrons, work, resolvedAtoms);
        return new Evaluation<CoreState>(displacements, work.Energy, driving, state)
        {
            IsPrecise = electrons.Residual <= ResidualAtRest,
        };
    }

    private static Relaxation<CoreState> UnlessOutOfSteps(Relaxation<CoreState> relaxation) =>
        relaxation.IsUnderWay
            ? throw NotConvergedException.Atoms(relaxation.End.LargestForce, relaxation.Steps)
            : relaxation;

    private static Evaluation<CoreState> CoreTooSmall(Vec3[] displacements, Evaluation<CoreState> last) =>
        last with
        {
            Displacements = displacements,
            Energy = last.WarmStart.Work.MovedTo(displacements).Energy,
            IsValid = false,
        };

    /// <summary>
    /// The block's atoms, or null if the resolved ones have moved too far for their region.
    /// </summary>
    private async Task<Crystal?> FollowCore(Vec3[] displacements, Evaluation<CoreState> last)
    {
        if (displacements.SequenceEqual(last.Displacements))
            return last.WarmStart.Atoms ?? await surroundings.Follow(displacements);

        var atoms = await surroundings.Follow(displacements);
        return surroundings.NeedsLargerCore ? null : atoms;
    }

    private RelaxationCheckpoint<CoreState> Checkpoint() =>
        new(strand, log, new CoreStateStore(corrector, surroundings));

    private void RecordStep(Evaluation<CoreState> state) => log.RecordStep(state.WarmStart.ResolvedAtoms);

    /// <summary>
    /// While the forces are large, a residual as large as they are is good enough to guide a step. Once they
    /// are within their tolerance, the next evaluation is a precise one.
    /// </summary>
    private double ToleranceAfter(Evaluation<CoreState> last)
    {
        double force = ExpectedForce(last);
        return force > relaxer.ForceTolerance ? Math.Max(ResidualAtRest, force) : ResidualAtRest;
    }

    private double ExpectedForce(Evaluation<CoreState> last) =>
        last.WarmStart.Electrons is null ? FirstForces * relaxer.ForceTolerance : last.LargestForce;

    private ScfStage StageAfter(Evaluation<CoreState> last)
    {
        string from = last.Forces.Length == 0 ? "" : $" from {last.LargestForce:0.0e0} Ha/bohr";
        string name = $"relaxation step {log.History.RelaxationSteps}{from}, self-consistency";
        return new ScfStage(
            log,
            name,
            CoarseGrainedCost.PassesToRest(ExpectedForce(last), relaxer.ForceTolerance)
        );
    }
}
