using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>Chooses the settings of the corrector around point defects.</summary>
internal sealed class PointDefectRule(
    Model model,
    BoxRule boxes,
    ImmutableArray<PointDefect> defects,
    double defaultResolvedRadius
) : CorrectorRule(model, boxes)
{
    /// <summary>Thomas-Fermi screening ends the corrector within this many screening lengths.</summary>
    private const double ScreeningLengths = 5;

    protected override IEnumerable<Ion> Solutes => defects.Select(defect => defect.Solute).OfType<Ion>();

    protected override double DefaultResolvedRadius => defaultResolvedRadius;

    protected override bool IsStrongScatterer =>
        base.IsStrongScatterer || defects.Any(defect => defect.Site.IsInterstitial);

    /// <summary>
    /// How far an embedded defect must be from the walls of its window. The corrector must have died there,
    /// and no box around a point of the core may hold the defect's periodic image.
    /// </summary>
    public double WindowRadius(CorrectorSettings settings)
    {
        double screeningWavenumber = Math.Sqrt(4 * Model.FermiWavenumber / Math.PI);
        double screened = settings.SampledRadius + ScreeningLengths / screeningWavenumber;
        return settings.WideBox is { } wide
            ? Math.Max(screened, (wide.BoxHalfWidth + settings.FullRadius) / 2)
            : screened;
    }
}
