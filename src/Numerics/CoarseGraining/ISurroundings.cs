using Dft.Numerics.Crystals;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// The crystal outside the resolved atoms, which follows them as they relax. It is all that
/// <see cref="CoarseGrainedRelaxation"/> needs to know of a kind of defect.
/// </summary>
internal interface ISurroundings
{
    /// <summary>Projects on the directions in which the resolved atoms may move.</summary>
    Mat3 Freedom { get; }

    /// <summary>Whether the latest displacements call for a larger resolved region.</summary>
    bool NeedsLargerCore { get; }

    /// <summary>Comes to equilibrium around the resolved atoms, and returns all the block's atoms.</summary>
    /// <param name="displacements">Of the resolved atoms.</param>
    Task<Crystal> Follow(Vec3[] displacements);

    /// <summary>The forces on the resolved atoms, less any net force that nothing outside resists.</summary>
    Vec3[] WithoutNetForce(Vec3[] forces);

    /// <summary>Saves whatever its next equilibrium depends on, for a checkpoint.</summary>
    void Save(SavedState state);

    /// <param name="state">What <see cref="Save"/> wrote to.</param>
    /// <param name="displacements">Those that it had last followed.</param>
    void Restore(SavedState state, Vec3[] displacements);
}
