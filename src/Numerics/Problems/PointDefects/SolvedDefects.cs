using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>
/// Point defects that have been solved on their sites, and then relaxed if that was asked for.
/// </summary>
internal sealed record SolvedDefects(UnrelaxedDefects Unrelaxed, Relaxation<CoreState>? Relaxation)
{
    /// <summary>Null if the atoms were not relaxed.</summary>
    public double? RelaxationEnergy => Relaxation?.End.Energy;

    public double FormationEnergy => Unrelaxed.FormationEnergy.Value + (RelaxationEnergy ?? 0);

    public CorrectorState Electrons => Relaxation?.End.WarmStart.Electrons ?? Unrelaxed.Electrons;

    public ImmutableArray<ResolvedAtom> ResolvedAtoms =>
        Relaxation?.End.WarmStart.ResolvedAtoms ?? Unrelaxed.ResolvedAtoms;

    /// <summary>Only the unrelaxed part is extrapolated to zero smearing.</summary>
    public double ColdFormationEnergy(double smearing) =>
        Unrelaxed.FormationEnergy.AtZeroSmearing(smearing) + (RelaxationEnergy ?? 0);
}
