using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>Chooses the settings of the corrector around point defects.</summary>
internal class PointDefectRule(
    Model model,
    QuadratureRule rule,
    ImmutableArray<PointDefect> defects,
    double defaultResolvedRadius
) : CorrectorRule(model, new BoxRule(model, rule))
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
    public virtual double WindowRadius(CorrectorSettings settings)
    {
        double screeningWavenumber = Math.Sqrt(4 * Model.FermiWavenumber / Math.PI);
        double screened = settings.SampledRadius + ScreeningLengths / screeningWavenumber;
        return settings.WideBox is { } wide
            ? Math.Max(screened, (wide.BoxHalfWidth + settings.FullRadius) / 2)
            : screened;
    }

    /// <summary>
    /// The calculation of the crystal that gives and takes the defects' electrons and atoms, or null if the
    /// predictor is that crystal.
    /// </summary>
    public virtual BulkCell? ReservoirCell(BulkCell predictor) => null;

    /// <summary>The quadratures that go with these settings.</summary>
    /// <param name="strand">Takes their requests, and keeps their checkpoint.</param>
    /// <param name="region">Where they sample.</param>
    /// <param name="first">The first atoms to be solved.</param>
    public virtual IQuadratures Quadratures(IStrand strand, CoreRegion region, Configuration first) =>
        new ControlVariateSum(strand, region.Settings, first);
}
