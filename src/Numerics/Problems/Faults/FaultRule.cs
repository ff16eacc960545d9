using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Problems.Faults;

/// <summary>Chooses the settings of the corrector around a fault. The model is in the plane's cell.</summary>
internal sealed class FaultRule(Model model, QuadratureRule rule)
    : CorrectorRule(model, new SlipBoxRule(model, rule, SlipBoxRule.FaultCutoff))
{
    protected override double DefaultResolvedRadius =>
        Model.Crystal.NearestNeighbourDistance * Model.Accuracy.ResolvedSpacings;

    /// <summary>
    /// A fault has few points, and its grid may be odd along the plane, so none is skipped.
    /// </summary>
    public override CorrectorSettings Settings(UnitCellSettings predictor)
    {
        var settings = base.Settings(predictor);
        return settings with { FullRadius = settings.SampledRadius };
    }
}
