using Dft.Numerics.Studies;

namespace Dft.Actors;

/// <summary>The energies of some solved defects, in hartree.</summary>
public sealed class DefectResult
{
    internal DefectResult(Findings found) =>
        (FormationEnergy, RelaxationEnergy, BindingEnergy, Warnings) = (found.FormationEnergy!.Value, found.RelaxationEnergy, found.BindingEnergy, found.Warnings);

    /// <summary>The free energy, less the bulk free energy of the host atoms present. A solute's includes its whole atom.</summary>
    public double FormationEnergy { get; }

    /// <summary>Relaxed less unrelaxed, if the atoms were relaxed.</summary>
    public double? RelaxationEnergy { get; }

    /// <summary>The separate defects' formation energies less the complex's, if there are two or more.</summary>
    public double? BindingEnergy { get; }

    /// <summary>What to know before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
