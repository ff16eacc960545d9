using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Mechanics;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>The geometry of a coarse-grained calculation, all of which is known before any electron is computed.</summary>
internal sealed record CoarseGrainedPlan(DefectSettings Settings, DefectCell Block, SamplingPoints Sampling, ImmutableArray<int> Resolved, Specimen? Specimen)
{
    public long Atoms => Specimen?.Atoms ?? Block.Sites.Length;

    public Census Census => new(
        Sampling.CountBeforeSymmetry, Sampling.Points.Length, Sampling.Group.Length,
        Specimen is null ? Block.Grid.Size : Math.Round((double)(Atoms - Block.Defects.Sum(defect => defect.AtomsAdded)) / Block.Host.Atoms.Length * Block.CellGrid.Size),
        Resolved.Length);

    /// <param name="study">What was asked for.</param>
    /// <param name="host">The study's crystal with its shuffle, and without its strain.</param>
    /// <param name="predictor">The settings of the crystal's unit cell.</param>
    public static CoarseGrainedPlan For(Study study, Crystal host, UnitCellSettings predictor)
    {
        var rules = new Rules(study);
        var settings = rules.Defect(predictor);
        var block = rules.Block(host, settings);
        var resolved = block.AtomsWithin(settings.ResolvedRadius);
        if (study.Relax && resolved.IsEmpty)
            throw new CalculationException($"no atom is resolved within {settings.ResolvedRadius:0.#} bohr, so none could relax; raise numerics.resolved_radius and numerics.full_radius");
        return new(
            settings, block, new(block, settings.FullRadius, settings.SampledRadius, settings.UseSymmetry), resolved,
            study.Atoms is { } atoms ? Specimen.Around(host, study.Defects, atoms, settings.ResolvedRadius) : null);
    }

    /// <summary>The same plan in a specimen of another size.</summary>
    public CoarseGrainedPlan Resized(long atoms) => this with { Specimen = Specimen.Around(Block.Host, Block.Defects, atoms, Settings.ResolvedRadius) };

    /// <summary>The forces that a relaxation follows. A cell whose atoms are all free must not slide over its grid.</summary>
    public Vec3[] Driving(Vec3[] forces) => Resolved.Length == Block.Sites.Length ? Element.WithoutDrift(forces) : forces;

    public SpringModel Springs(Elasticity? elasticity) => new(Block.Defective, Resolved, elasticity?.BulkModulus ?? ElectronGas.RoughBulkModulus(Block.Perfect.MeanDensity));

    /// <summary>The displacement of every atom of the block, if only the resolved ones move.</summary>
    public Vec3[] Spread(IReadOnlyList<Vec3> resolved)
    {
        var all = new Vec3[Block.Sites.Length];
        for (int slot = 0; slot < Resolved.Length; slot++) all[Resolved[slot]] = resolved[slot];
        return all;
    }

    /// <summary>
    /// The atoms as the electrons see them. A mesh has less symmetry than its crystal, so the displacements are averaged over the
    /// symmetry in use. Past the last sampling point they fade, so that the window's periodic walls join.
    /// </summary>
    public Crystal Displaced(IReadOnlyList<Vec3> displacements) => Block.Defective.Displaced(Block.Symmetrise(Sampling.Group, [.. displacements.Select((shift, atom) =>
        (Block.Periodic ? 1 : Window.HalfCosine(Block.DistanceToCore(Block.Sites[atom].In(Block.Host)), Settings.SampledRadius, Settings.SampledRadius + Rules.ForceMargin)) * shift)]));

    /// <summary>The resolved atoms of a configuration, with their forces.</summary>
    public ImmutableArray<ResolvedAtom> Describe(Crystal atoms, IReadOnlyList<Vec3> forces) =>
        [.. Resolved.Select((a, i) => new ResolvedAtom(atoms.Atoms[a].Ion, atoms.Atoms[a].Fractional * atoms.Cell, forces[i]))];
}
