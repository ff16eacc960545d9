using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// The resolved atoms of a dislocation or a fault, and their electrons. It keeps its state, so it can be
/// relaxed again in other surroundings.
/// </summary>
internal sealed class SlippedCore(IStrand strand, Predictor predictor, SlipRegion region)
{
    private readonly CorrectorSolver forceSolver = new(strand, predictor, region.ForForces);
    private readonly CorrectorSolver energySolver = new(strand, predictor, region.ForEnergy);

    private Evaluation<CoreState> latest = CoreState.Unevaluated(new Vec3[region.Resolved.Length], 0);

    /// <summary>Null until the core has been relaxed.</summary>
    private Optimizer? optimizer;

    private CorrectorState? energyElectrons;

    public SlipRegion Region => region;

    /// <summary>The resolved atoms' displacements beyond their slip.</summary>
    public Vec3[] Corrections => latest.Displacements;

    /// <summary>Null if the core has not been relaxed.</summary>
    public double? RelaxationEnergy => optimizer is null ? null : latest.Energy;

    /// <summary>Starts from some corrections, which have gained some relaxation energy.</summary>
    public void StartFrom(Vec3[] corrections, double energy) =>
        latest = CoreState.Unevaluated(corrections, energy);

    /// <summary>Starts from where a smaller core had got to.</summary>
    /// <param name="smaller">That core.</param>
    /// <param name="surroundings">Its surroundings, which place the atoms that it did not resolve.</param>
    public void ContinueFrom(SlippedCore smaller, SlipSurroundings surroundings)
    {
        var known = surroundings.Extend(smaller.Corrections);

        Vec3 CorrectionOf(int atom)
        {
            int there = smaller.Region.Block.Sites.IndexOf(region.Block.Sites[atom]);
            return there < 0 ? default : known[there];
        }

        StartFrom([.. region.Resolved.Select(CorrectionOf)], smaller.latest.Energy);
    }

    /// <summary>Moves the resolved atoms until they rest, or until they need a larger core.</summary>
    public async Task Relax(SlipSurroundings surroundings, Relaxer relaxer, Overrides overrides, RunLog log)
    {
        if (optimizer is null)
        {
            // The energy is computed at the end, and not along the path, so steps may be long.
            var springs = region.Springs(surroundings.BulkModulus, surroundings.Freedom);
            optimizer = Optimizer.At(Corrections, springs.Compliance, Optimizer.LongStep);
        }
        else
        {
            optimizer = optimizer.InNewSurroundings();
            latest = CoreState.InNewSurroundings(latest);
        }

        var algorithm = new CoarseGrainedRelaxation(
            forceSolver,
            surroundings,
            relaxer,
            overrides,
            strand,
            log
        );
        var relaxation = await algorithm.Run(latest, optimizer);
        latest = relaxation.End;
        optimizer = relaxation.Optimizer;
    }

    /// <summary>The atoms' share of the excess free energy, and the fields that it comes from.</summary>
    public async Task<(double Energy, FieldMap Fields)> ExcessEnergy(
        SlipSurroundings surroundings,
        RunLog log
    )
    {
        var guess = energyElectrons ?? latest.WarmStart.Electrons;
        var configuration = energySolver.Predict(await surroundings.Follow(Corrections), guess);
        var stage = new ScfStage(log, "energy, self-consistency", passesAfter: 0);
        energyElectrons = await energySolver.Converge(stage, configuration, guess);

        // A relaxation has recorded its own forces.
        if (optimizer is null)
        {
            var forces = await energySolver.Forces(energyElectrons);
            log.Record(region.ForForces.ResolvedAtoms(configuration.Atoms, forces));
        }

        double energy = await energySolver.ExcessEnergy(energyElectrons, region.CountedAtoms);
        return (energy, FieldMap.Of(energyElectrons));
    }
}
