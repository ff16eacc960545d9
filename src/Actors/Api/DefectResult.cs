using Dft.Numerics.Problems.PointDefects;

namespace Dft.Actors;

/// <summary>The energies of some solved defects, in hartree.</summary>
public sealed class DefectResult
{
    internal DefectResult(EmbeddedDefectResult result, IReadOnlyList<string> warnings)
    {
        FormationEnergy = result.FormationEnergy;
        RelaxationEnergy = result.RelaxationEnergy;
        BindingEnergy = result.BindingEnergy;
        Warnings = warnings;
    }

    /// <summary>
    /// The free energy, less the bulk free energy of the host atoms present. A solute's includes its whole
    /// atom.
    /// </summary>
    public double FormationEnergy { get; }

    /// <summary>Relaxed less unrelaxed, if the atoms were relaxed.</summary>
    public double? RelaxationEnergy { get; }

    /// <summary>The separate defects' formation energies less the complex's, if there are several.</summary>
    public double? BindingEnergy { get; }

    /// <summary>What to know before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
