using Dft.Numerics.Crystals;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>The crystal outside the resolved atoms of a dislocation or a fault.</summary>
internal abstract class SlipSurroundings(SlipRegion region) : ISurroundings
{
    public virtual Mat3 Freedom => Mat3.Identity;

    public virtual bool NeedsLargerCore => false;

    /// <summary>It sets the stiffness of the relaxation's preconditioner.</summary>
    public abstract double BulkModulus { get; }

    protected SlipRegion Region => region;

    /// <summary>The resolved atoms' corrections that were last followed.</summary>
    protected Vec3[] Latest { get; private set; } = [];

    /// <summary>The correction of every atom of the block, from those of the resolved atoms.</summary>
    public abstract Vec3[] Extend(Vec3[] corrections);

    public Task<Crystal> Follow(Vec3[] displacements)
    {
        Latest = displacements;
        return Task.FromResult(region.Displaced(Extend(displacements)));
    }

    /// <summary>
    /// Nothing outside holds the core in place. So any net force on it is an error, from the grid or from the
    /// join with the continuum.
    /// </summary>
    public Vec3[] WithoutNetForce(Vec3[] forces) => RigidMotion.WithoutDrift(forces);

    /// <summary>Its equilibrium depends on the resolved atoms alone, so it has nothing to save.</summary>
    public void Save(SavedState state) { }

    public void Restore(SavedState state, Vec3[] displacements) => Latest = displacements;
}
