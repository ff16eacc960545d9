using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>The warm start of the coarse-grained force model.</summary>
/// <param name="Atoms">The block's atoms, or null if the surroundings have yet to follow the core.</param>
/// <param name="Electrons">Null before the first self-consistency loop.</param>
/// <param name="Work">The relaxation energy so far.</param>
/// <param name="ResolvedAtoms">With their forces, in every direction.</param>
internal sealed record CoreState(
    Crystal? Atoms,
    CorrectorState? Electrons,
    PathIntegral Work,
    ImmutableArray<ResolvedAtom> ResolvedAtoms
)
{
    /// <summary>The start of a relaxation at which no force is known yet.</summary>
    /// <param name="displacements">Of the resolved atoms.</param>
    /// <param name="energy">The relaxation energy that reaching them has gained.</param>
    public static Evaluation<CoreState> Unevaluated(Vec3[] displacements, double energy)
    {
        var state = new CoreState(null, null, PathIntegral.StartingAt(displacements, energy), []);
        return new Evaluation<CoreState>(displacements, energy, [], state) { IsPrecise = false };
    }

    /// <summary>A relaxed core in a specimen of another size, where its forces must be found again.</summary>
    public static Evaluation<CoreState> InNewSurroundings(Evaluation<CoreState> relaxed)
    {
        var state = relaxed.WarmStart with
        {
            Atoms = null,
            Work = relaxed.WarmStart.Work.InNewSurroundings(),
        };
        return relaxed with { WarmStart = state, IsPrecise = false, IsValid = true };
    }
}
