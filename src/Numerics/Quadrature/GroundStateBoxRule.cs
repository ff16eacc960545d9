using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The <see cref="BoxRule"/> for point defects in the ground state (docs/method.md, "The ground state").
/// There the density matrix has no thermal length, and the taper alone ends it. What that loses oscillates
/// with the box's size, and falls as a power of k_F R. So the wide box is a fixed number of Fermi
/// wavelengths.
/// </summary>
/// <param name="model">The host.</param>
/// <param name="rule">The kind of quadrature.</param>
/// <param name="isPeriodic">Whether the defects have periodic images.</param>
internal sealed class GroundStateBoxRule(Model model, QuadratureRule rule, bool isPeriodic)
    : BoxRule(model, rule)
{
    /// <summary>k_F times the length that takes the place of ℓ, around defects that stand alone.</summary>
    private const double EmbeddedRange = 15;

    /// <summary>
    /// A lattice of defects opens gaps at the Fermi surface, which need a finer resolution.
    /// </summary>
    private const double PeriodicRange = 24;

    /// <summary>
    /// A grid for weak ions holds waves up to this many Fermi wavenumbers. Those up to two scatter one state
    /// of the Fermi surface into another, and shorter ones add in second order. A grid that held 2.7 put a
    /// vacancy in Al 56 meV above one that held 3.5.
    /// </summary>
    private const double WeakIonCutoff = 3.4;

    /// <summary>
    /// An ion is weak if the waves beyond <see cref="ShortWaves"/> lower each of its electrons by under this
    /// share of the Fermi energy. Al has 0.01 and Na 0.05. In Al, Sc has 0.1 and Cu 20.
    /// </summary>
    private const double WeakIonShare = 0.08;

    /// <summary>In Fermi wavenumbers.</summary>
    private const double ShortWaves = 2.6;

    protected override bool NeedsWideBox => true;

    protected override double FineLength => ScreeningCloudLength;

    protected override double WideLength =>
        (isPeriodic ? PeriodicRange : EmbeddedRange) / Model.FermiWavenumber;

    private double WeakIonSpacing => Math.PI / (WeakIonCutoff * Model.FermiWavenumber);

    public override bool WideBoxIsOnShell(IEnumerable<Ion> species) =>
        species.Any(ion => ion.IsNonlocal) && species.All(IsWeak);

    public override IEnumerable<string> Warnings()
    {
        yield return "in the ground state, a formation energy by quadrature has erred by 35 meV; "
            + "see docs/validation.md";

        if (!Model.Crystal.Species.All(IsWeak))
        {
            yield return "the ground state's boxes are chosen for simple metals, which this crystal is not; "
                + "set error_bar = true, or compare with method = \"bloch\" in a supercell";
        }
    }

    protected override Int3 CoarseGrid(IEnumerable<Ion> species) =>
        species.All(IsWeak) ? GridRule.Least(Model.Crystal, WeakIonSpacing) : base.CoarseGrid(species);

    /// <summary>Whether the electrons near it are nearly free, as they are not in a d shell.</summary>
    private bool IsWeak(Ion ion)
    {
        double atomicVolume = Model.Crystal.Volume / Model.Crystal.Atoms.Length;
        double width = Model.Broadening.Width;
        double spacing = Math.PI / (ShortWaves * Model.FermiWavenumber);
        double lost = GridRule.WaveError(ion, atomicVolume, width, spacing, CoarseStencilOrder);
        double fermiEnergy = Math.Pow(Model.FermiWavenumber, 2) / 2;
        return lost / ion.Valence < WeakIonShare * fermiEnergy;
    }
}
