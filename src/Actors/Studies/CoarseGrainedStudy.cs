using Dft.Actors.Coordination;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

/// <summary>Algorithm 1 of the paper: the relaxation of the atoms, around the self-consistency of the corrector.</summary>
internal sealed class CoarseGrainedStudy(IWorkers workforce, UnitCells unitCells, Notebook notebook, bool manySizes)
{
    private readonly Precedents<Solved> precedents = new(manySizes);
    private readonly List<(Study Study, double FormationEnergy)> separated = [];

    public async Task Run(Study study, Elasticity? elasticity)
    {
        var solved = await Solve("", study, elasticity, notebook.Describe);
        var (start, plan, relaxation, surroundings) = (solved.Start, solved.Start.Plan, solved.Relaxation, solved.Surroundings);
        double gained = relaxation?.Energy ?? 0;
        notebook.Note(found => found with
        {
            FormationEnergy = solved.FormationEnergy,
            ColdFormationEnergy = start.FormationEnergy.AtZeroSmearing(study.Smearing) + gained,
            RelaxationEnergy = relaxation?.Energy,
            FreeEnergyPerAtom = plan.Block.Periodic ? (start.FreeEnergy + gained) / plan.Atoms : null,
            ResolvedAtoms = solved.Atoms,
            ElasticField = surroundings?.Describe(),
            Fields = FieldMap.Of(solved.State),
            Mesh = surroundings?.Map(),
            Path = solved.Path,
        });
        if (surroundings?.EdgeStrain > Rules.LargestEdgeStrain)
            notebook.Warn($"the strain at the edge of the resolved atoms is {surroundings.EdgeStrain:P1}, too large for the Cauchy-Born rule; raise numerics.resolved_radius");
        if (study.ErrorBar) await EstimateError(study, start, gained, surroundings?.SizeError(relaxation!.Displacements));
        if (study.HasBinding) await Bind(study, start, solved.FormationEnergy, elasticity);
    }

    private async Task<Solved> Solve(string stage, Study study, Elasticity? elasticity, Action<UnitCellSettings, UnitCellSolution, CoarseGrainedPlan>? onPlanned = null)
    {
        var rules = new Rules(study);
        var solved = await Begin(stage, study, elasticity, onPlanned);
        var (plan, loop, surroundings) = (solved.Start.Plan, solved.Start.Loop, solved.Surroundings);
        for (bool stale = solved.IsStale; solved.Relaxation is { } relaxation && (stale || relaxation.LargestForce > rules.ForceTolerance || solved.State.Residual > rules.ScfToleranceAtRest); stale = false)
        {
            var (configuration, tolerance, moves) = (solved.State.Configuration, rules.ScfToleranceFor(relaxation.LargestForce), relaxation.LargestForce > rules.ForceTolerance);
            if (moves)
            {
                if (relaxation.Steps == rules.MaxRelaxationSteps) throw GiveUp(solved);
                (solved, relaxation) = (solved with { Path = solved.Path.Add(solved.Atoms) }, relaxation.Moved());
                notebook.CountStep();
            }

            if (moves || stale)
            {
                var displacements = surroundings is null ? plan.Spread(relaxation.Displacements) : await surroundings.Follow(relaxation.Displacements);
                if (!solved.IsStale && surroundings is not null && rules.Grown(surroundings.EdgeStrain) is { } grown) return Keep(study, await Solve(stage, grown, elasticity, onPlanned));
                configuration = new(configuration.Predictor, plan.Sampling, plan.Displaced(displacements));
            }

            var state = await loop.Converge($"{stage}relaxation step {relaxation.Steps}, self-consistency", configuration, solved.State, tolerance, relaxation.PassesTo(rules.ForceTolerance));
            solved = solved with { State = state, Relaxation = relaxation.Feeling(plan.Driving(await loop.Forces(state, plan.Resolved))) };
        }

        return Keep(study, solved);
    }

    /// <summary>From the lattice's sites; or, if the same defects have been solved in another specimen, from where they came to rest there.</summary>
    private async Task<Solved> Begin(string stage, Study study, Elasticity? elasticity, Action<UnitCellSettings, UnitCellSolution, CoarseGrainedPlan>? onPlanned)
    {
        Surroundings? Around(CoarseGrainedPlan plan) => study.Relax && plan.Specimen is { } specimen ? new(unitCells, plan, specimen, elasticity!, new(study)) : null;
        if (study.Atoms is { } atoms && precedents.Find(study) is { } earlier)
        {
            var plan = earlier.Start.Plan.Resized(atoms);
            onPlanned?.Invoke(earlier.Start.Cell, earlier.State.Configuration.Predictor.Bulk, plan);
            return earlier with { Start = earlier.Start with { Plan = plan }, Relaxation = earlier.Relaxation?.Transplanted(), Surroundings = Around(plan), IsStale = true };
        }

        var start = await Unrelaxed(stage, study, onPlanned);
        return new(start, start.State, study.Relax ? Relaxation.From(start.Plan.Springs(elasticity), start.Plan.Driving(start.Forces)) : null, Around(start.Plan), []);
    }

    private Solved Keep(Study study, Solved solved)
    {
        precedents.Keep(study, solved with { Surroundings = null });
        return solved;
    }

    private async Task Bind(Study study, Start start, double together, Elasticity? elasticity)
    {
        double apart = 0;
        foreach (var single in new Rules(study).Separated(start.Cell, start.Plan.Settings, start.Plan.Block))
        {
            bool IsKnown((Study Study, double) known) => known.Study.IsResized(single) && known.Study.Atoms == single.Atoms;
            if (!separated.Exists(IsKnown)) separated.Add((single, (await Solve("one defect alone: ", single, elasticity)).FormationEnergy));
            apart += separated.Find(IsKnown).FormationEnergy;
        }

        notebook.Note(found => found with { BindingEnergy = apart - together });
    }

    private async Task<Start> Unrelaxed(string stage, Study study, Action<UnitCellSettings, UnitCellSolution, CoarseGrainedPlan>? onPlanned = null)
    {
        var (bulk, cell) = await unitCells.Bulk(study, new Rules(study).Predictor());
        var plan = CoarseGrainedPlan.For(study, UnitCells.Shuffled(study.Crystal, study.Deformation, bulk), cell);
        onPlanned?.Invoke(cell, bulk.Electrons, plan);

        var configuration = new Configuration(new(plan.Block, bulk.Electrons, cell), plan.Sampling, plan.Block.Defective);
        var loop = new CorrectorLoop(workforce, notebook, plan.Settings, configuration);
        int later = study.Relax ? CostEstimate.RelaxationPasses : 0;
        var state = await loop.Converge(stage + "self-consistency", configuration, null, plan.Settings.Tolerance, plan.Settings.CouplingPoints + later);
        var (change, perAtom) = (await loop.FreeEnergyChange(stage + "formation energy", state, later), PerfectCrystal.Of(bulk.Electrons).FreeEnergyPerAtom);
        return new(cell, plan, loop, state, await loop.Forces(state, plan.Resolved), change - study.ReservoirEnergy(perAtom), change.Value + perAtom.Value * plan.Block.Perfect.Atoms.Length);
    }

    private async Task EstimateError(Study study, Start start, double relaxationEnergy, ErrorSource? size)
    {
        var unrelaxed = study with { Relax = false };
        if (study.Relax) start = await Unrelaxed("error bar: ", unrelaxed);
        List<ErrorSource> sources = [];
        foreach (var (name, variation) in ErrorBar.Variations(unrelaxed, start.Cell, start.Plan.Settings))
        {
            var raised = await Unrelaxed($"error bar, {name}: ", variation);
            sources.Add(ErrorBar.Compare(name, (raised.FormationEnergy - start.FormationEnergy).Value, start.ForcesBySite(), raised.ForcesBySite(), relaxationEnergy));
        }

        // Until atoms move, the electrons see an endless crystal, whatever the specimen.
        if (study.Atoms is not null) sources.Add(size ?? new("size", 0, 0));
        notebook.Note(found => found with { ErrorBar = new([.. sources]) });
    }

    private NotConvergedException GiveUp(Solved solved)
    {
        notebook.Note(found => found with { ResolvedAtoms = solved.Atoms, Path = solved.Path });
        return NotConvergedException.Atoms(solved.Relaxation!.LargestForce, solved.Relaxation.Steps);
    }

    /// <summary>The defect on its way to rest, or there.</summary>
    private sealed record Solved(Start Start, CorrectorState State, Relaxation? Relaxation, Surroundings? Surroundings, ImmutableArray<ImmutableArray<ResolvedAtom>> Path)
    {
        /// <summary>Whether it came from another specimen, whose forces do not hold here.</summary>
        public bool IsStale { get; init; }

        public double FormationEnergy => Start.FormationEnergy.Value + (Relaxation?.Energy ?? 0);

        public ImmutableArray<ResolvedAtom> Atoms => Start.Plan.Describe(State.Configuration.Atoms, Relaxation?.Forces ?? Start.Forces);
    }

    /// <summary>The solved defect, with every atom on its site.</summary>
    private sealed record Start(UnitCellSettings Cell, CoarseGrainedPlan Plan, CorrectorLoop Loop, CorrectorState State, Vec3[] Forces, Thermal FormationEnergy, double FreeEnergy)
    {
        /// <summary>In an order that does not depend on the size of the block.</summary>
        public Vec3[] ForcesBySite() => [.. Plan.Resolved.Zip(Forces).OrderBy(pair => Plan.Block.Sites[pair.First].ToString(), StringComparer.Ordinal).Select(pair => pair.Second)];
    }
}
