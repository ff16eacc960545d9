using System.Numerics;
using Dft.Numerics.Energies;
using Dft.Numerics.Inputs;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FullResolution;

/// <summary>
/// Chooses the settings of a cell that is sampled at every point. No perfect crystal cancels its errors, so
/// the box is sized for an absolute error, unlike the <see cref="BoxRule"/>'s. See docs/method.md, "Full
/// resolution".
/// </summary>
internal sealed class FullResolutionRule(Model model, QuadratureRule rule)
{
    /// <summary>The loop is converged this many times further than a corrector's.</summary>
    private const double Tightening = 25;

    /// <summary>The grid, the stencil and the tolerance. The k-mesh is not used.</summary>
    public UnitCellSettings CellSettings()
    {
        double bound = model.Accuracy.FullResolutionError;
        var (grid, stencilOrder) = StencilRule.Cheapest(model, order =>
            KPointRule.GridFor(model, solutes: [], order, bound)
        );
        double tolerance = model.Overrides.ScfTolerance ?? model.Accuracy.ScfTolerance / Tightening;
        return KPointRule.Settings(model, grid, stencilOrder, tolerance);
    }

    /// <summary>
    /// The Fermi function's nearest pole is at μ + iπσ (the paper, §5.5), so the density matrix falls over
    /// ℓ = 1 / Im √(2μ + 2πiσ). The echo from walls at R then errs an atom's energy by about Zπσ exp(−2R/ℓ).
    /// What a series misses falls likewise with its reach, but is weighted by the spectrum's width W, so the
    /// order must reach ½ℓ ln(W/πσ) past the wall.
    /// </summary>
    public QuadratureSetup Quadrature(UnitCellSettings cell)
    {
        var crystal = model.Crystal;
        double fermiEnergy = new ElectronGas(crystal.MeanDensity, model.Smearing).FermiLevel;
        var pole = new Complex(fermiEnergy, Math.PI * model.Smearing);
        double decayLength = 1 / Complex.Sqrt(2 * pole).Imaginary;

        double echoAtWall = crystal.Electrons / crystal.Atoms.Length * Math.PI * model.Smearing;
        double halfWidth = decayLength / 2 * Math.Log(echoAtWall / model.Accuracy.FullResolutionError);
        var boxes = new BoxRule(model, rule);
        var setup = boxes.InBox(cell.Grid, cell.StencilOrder, model.Overrides.BoxHalfWidth ?? halfWidth);

        double pastWall = decayLength / 2 * Math.Log(1 + setup.Stencil().LargestEnergy() / pole.Imaginary);
        int order = boxes.InBox(cell.Grid, cell.StencilOrder, setup.BoxHalfWidth + pastWall).Order;
        return setup with { Order = model.Overrides.QuadratureOrder ?? order };
    }
}
