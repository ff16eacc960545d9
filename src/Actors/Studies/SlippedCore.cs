using Dft.Actors.Coordination;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

/// <summary>The resolved atoms of a dislocation or a fault, with the loops that relax them and find their energy. It goes on from its last state.</summary>
/// <param name="workforce">The entities.</param>
/// <param name="notebook">Gets the atoms, their path and the fields.</param>
/// <param name="rules">The tolerances.</param>
/// <param name="plan">The geometry.</param>
/// <param name="predictor">The perfect crystal on its block.</param>
internal sealed class SlippedCore(IWorkers workforce, Notebook notebook, Rules rules, ExtendedPlan plan, Predictor predictor)
{
    /// <summary>In bohr. The energy does not come from the path, so steps may be long.</summary>
    private const double LongestStep = 0.25;

    private readonly Sampled inner = new(plan.Core), outer = new(plan.Whole);
    private double inherited;

    public ExtendedPlan Plan => plan;

    public Relaxation? Relaxation { get; private set; }

    /// <summary>The resolved atoms' displacements beyond their slip.</summary>
    public Vec3[] Corrections { get; private set; } = new Vec3[plan.Core.Resolved.Length];

    /// <summary>Takes over from a core that has outgrown its plan, with the corrections of that one's whole block.</summary>
    public SlippedCore Succeeding(SlippedCore earlier, Vec3[] corrections)
    {
        (Corrections, inherited) = (plan.Inherited(earlier.Plan, corrections), earlier.Relaxation!.Energy);
        return this;
    }

    /// <summary>Moves the resolved atoms to rest, if there are springs to do it with. Returns the correction of every atom of the block.</summary>
    /// <param name="stage">Names the loop to the user.</param>
    /// <param name="follow">Every atom's correction, from the resolved ones'.</param>
    /// <param name="springs">The preconditioner.</param>
    /// <param name="abandon">Asked after each move whether to stop there.</param>
    public async Task<Vec3[]> Relax(string stage, Func<IReadOnlyList<Vec3>, Vec3[]> follow, SpringModel? springs, Func<Vec3[], bool> abandon)
    {
        var all = follow(Corrections);
        if (springs is null) return all;
        var forces = await Forces(stage, all, Relaxation is null ? rules.ScfToleranceFor(100 * rules.ForceTolerance) : rules.ScfToleranceAtRest, springs.Freedom);
        Relaxation = Relaxation?.Transplanted().Feeling(forces) ?? Relaxation.From(springs, forces) with { Search = QuasiNewton.At(Vec3.Flatten(Corrections)), LongestStep = LongestStep, Energy = inherited };
        while (Relaxation.LargestForce > rules.ForceTolerance || inner.State!.Residual > rules.ScfToleranceAtRest)
        {
            double tolerance = rules.ScfToleranceFor(Relaxation.LargestForce);
            if (Relaxation.LargestForce > rules.ForceTolerance)
            {
                notebook.Note(found => found with { Path = found.Path.Add(found.ResolvedAtoms) });
                if (Relaxation.Steps == rules.MaxRelaxationSteps) throw NotConvergedException.Atoms(Relaxation.LargestForce, Relaxation.Steps);
                notebook.CountStep();
                Relaxation = Relaxation.Moved();
                all = follow(Corrections = Relaxation.Displacements);
                if (abandon(Corrections)) break;
            }

            Relaxation = Relaxation.Feeling(await Forces(stage, all, tolerance, springs.Freedom));
        }

        return all;
    }

    /// <summary>The atoms' share of the excess free energy.</summary>
    public async Task<double> Energy(string stage, Vec3[] corrections)
    {
        outer.State ??= inner.State;
        var state = await Converge(outer, stage + "energy, self-consistency", corrections, plan.Whole.Settings.Tolerance, 0);
        var atoms = Relaxation is null ? plan.Core.Describe(state.Configuration.Atoms, await outer.Loop!.Forces(state, plan.Core.Resolved)) : notebook.Findings.ResolvedAtoms;
        notebook.Note(found => found with { ResolvedAtoms = atoms, Fields = FieldMap.Of(state) });
        return await outer.Loop!.ExcessEnergy(state, plan.Counted);
    }

    /// <summary>The net force is the grid's and the coupling's, since nothing outside holds the core, and it is taken away.</summary>
    private async Task<Vec3[]> Forces(string stage, Vec3[] corrections, double tolerance, Mat3 freedom)
    {
        string name = $"{stage}relaxation step {notebook.Findings.RelaxationSteps}{(Relaxation is null ? "" : $" from {Relaxation.LargestForce:0.0e0} Ha/bohr")}, self-consistency";
        var state = await Converge(inner, name, corrections, tolerance, CostEstimate.RelaxationPasses + 2 * (Relaxation?.PassesTo(rules.ForceTolerance) ?? CostEstimate.RelaxationPasses));
        var forces = Element.WithoutDrift(await inner.Loop!.Forces(state, plan.Core.Resolved));
        notebook.Note(found => found with { ResolvedAtoms = plan.Core.Describe(state.Configuration.Atoms, forces) });
        return Array.ConvertAll(forces, force => force * freedom);
    }

    private async Task<CorrectorState> Converge(Sampled sampled, string stage, Vec3[] corrections, double tolerance, int passesAfter)
    {
        var atoms = plan.Displaced(corrections);
        var configuration = sampled.State?.Configuration is { } last && last.Sampling == sampled.Plan.Sampling && last.Atoms.Atoms.SequenceEqual(atoms.Atoms) ? last : new(predictor, sampled.Plan.Sampling, atoms);
        sampled.Loop ??= new(workforce, notebook, sampled.Plan.Settings, configuration);
        return sampled.State = await sampled.Loop.Converge(stage, configuration, sampled.State, tolerance, passesAfter);
    }

    private sealed class Sampled(CoarseGrainedPlan plan)
    {
        public CoarseGrainedPlan Plan => plan;

        public CorrectorLoop? Loop { get; set; }

        public CorrectorState? State { get; set; }
    }
}
