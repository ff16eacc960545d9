using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Problems.Dislocations;

/// <summary>
/// Chooses the settings of the corrector around a dislocation. The model is in the line's cell.
/// </summary>
internal sealed class DislocationRule(Model model, QuadratureRule rule)
    : CorrectorRule(model, new SlipBoxRule(model, rule, CoarseCutoff(model.Accuracy)))
{
    /// <summary>
    /// A dislocation's strain falls as 1/r and not as 1/r³, so its resolved radius is this many times a point
    /// defect's.
    /// </summary>
    private const double RadiusFactor = 1.3;

    /// <summary>
    /// The cost goes as the seventh power of the coarse grid's cutoff, so a draft takes less.
    /// </summary>
    private const double DraftCutoff = 3.4;

    protected override double DefaultResolvedRadius =>
        Model.Crystal.NearestNeighbourDistance * (RadiusFactor * Model.Accuracy.ResolvedSpacings);

    /// <summary>Sampling every second point needs an even count in the one period along the line.</summary>
    protected override Int3 GridFor(int stencilOrder)
    {
        var counts = base.GridFor(stencilOrder);
        return counts with { Z = counts.Z + counts.Z % 2 };
    }

    private static double CoarseCutoff(Accuracy accuracy) =>
        accuracy == Accuracy.Draft ? DraftCutoff : SlipBoxRule.FaultCutoff;
}
