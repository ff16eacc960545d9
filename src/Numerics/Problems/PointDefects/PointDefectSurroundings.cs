using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>
/// The crystal outside the resolved atoms of point defects. In this base type it is held still, as in a
/// supercell; an <see cref="ElasticSpecimen"/> gives way.
/// </summary>
internal class PointDefectSurroundings(CoreRegion region) : ISurroundings
{
    public Mat3 Freedom => Mat3.Identity;

    public virtual bool NeedsLargerCore => false;

    protected CoreRegion Region => region;

    public async Task<Crystal> Follow(Vec3[] displacements)
    {
        var block = region.Block;
        var all = await DisplacementsOfBlock(displacements);
        Vec3[] faded = [.. all.Select((displacement, atom) => Fade(atom) * displacement)];

        // A mesh has less symmetry than its crystal, so the displacements are averaged over the group in use.
        return block.Defective.Displaced(block.Symmetrise(region.Sampling.Group, faded));
    }

    /// <summary>A supercell whose atoms are all free must not slide over its grid.</summary>
    public Vec3[] WithoutNetForce(Vec3[] forces) =>
        region.Resolved.Length == region.Block.Sites.Length ? RigidMotion.WithoutDrift(forces) : forces;

    /// <summary>A crystal that is held still has nothing to save.</summary>
    public virtual void Save(SavedState state) { }

    public virtual void Restore(SavedState state, Vec3[] displacements) { }

    /// <summary>The displacement of every atom of the block, from those of the resolved atoms.</summary>
    protected virtual Task<Vec3[]> DisplacementsOfBlock(Vec3[] resolved)
    {
        var all = new Vec3[region.Block.Sites.Length];
        for (int slot = 0; slot < resolved.Length; slot++)
            all[region.Resolved[slot]] = resolved[slot];

        return Task.FromResult(all);
    }

    /// <summary>
    /// Past the last sampling point, an embedded defect's displacements are reduced smoothly to zero, so that
    /// the fields are periodic and can be Fourier transformed.
    /// </summary>
    private double Fade(int atom)
    {
        var block = region.Block;
        if (block.Periodic)
            return 1;

        double distance = block.DistanceToCore(block.Sites[atom].In(block.Host));
        double start = region.Settings.SampledRadius;
        return Window.HalfCosine(distance, start, start + CorrectorRule.ForceMargin);
    }
}
