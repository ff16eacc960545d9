using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The <see cref="BoxRule"/> for faults and dislocations. A stacking fault's energy depends on atoms up to
/// three layers away, and the terms of a whole plane of them add in phase. The box must contain those atoms,
/// so the wide box is larger than a point defect's, and is used at higher smearings too.
/// </summary>
/// <param name="model">The crystal, in the cell that the grid follows.</param>
/// <param name="rule">The kind of quadrature.</param>
/// <param name="coarseCutoff">The coarse grid holds waves up to this many Fermi wavenumbers.</param>
internal sealed class SlipBoxRule(Model model, QuadratureRule rule, double coarseCutoff)
    : BoxRule(model, rule)
{
    /// <summary>
    /// A fault's energy is nearly all scattering across the Fermi surface, to which shorter waves add in
    /// second order. At 0.3 eV, grids that held 3.5 and 4.2 Fermi wavenumbers gave Mg's fault 5.1 and
    /// 0.1 mJ/m² more than one that held 5.2.
    /// </summary>
    public const double FaultCutoff = 4;

    /// <summary>The distance over which layers affect each other, in nearest-neighbour distances.</summary>
    private const double StackingRange = 3.3;

    protected override double CoarseCutoff => coarseCutoff;

    protected override bool NeedsWideBox => base.NeedsWideBox || WideLength > 1.5 * ScreeningCloudLength;

    /// <summary>The stacking range, but at least ℓ and at most 2ℓ.</summary>
    protected override double WideLength
    {
        get
        {
            double thermal = ThermalLength.Of(Model);
            double stacking = StackingRange * Model.Crystal.NearestNeighbourDistance;
            return Math.Min(LongestThermalLength, Math.Clamp(stacking, thermal, 2 * thermal));
        }
    }

    /// <summary>
    /// Slipped atoms sit anywhere on a grid, so one with the crystal's symmetry gains nothing.
    /// </summary>
    protected override Int3 CoarseGrid(double spacing) => GridRule.Least(Model.Crystal, spacing);
}
