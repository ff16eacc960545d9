using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>The plan of a coarse-grained calculation of point defects.</summary>
/// <param name="Problem">What is planned.</param>
/// <param name="Region">Where its electrons are computed.</param>
/// <param name="Predictor">The settings of its unit cell.</param>
/// <param name="Atoms">The number in the whole specimen.</param>
internal record PointDefectPlan(
    CoarseGrainedDefectProblem Problem,
    CoreRegion Region,
    UnitCellSettings Predictor,
    long Atoms
) : Plan
{
    /// <summary>What an error bar typically costs, in unrelaxed calculations.</summary>
    private const int ErrorBarCost = 10;

    /// <summary>
    /// The factor by which further calculations, as for a binding energy, add to the passes.
    /// </summary>
    public double ExtraPasses { get; init; } = 1;

    public override CoarseGrainedDiscretisation Discretisation =>
        Region.Discretisation(Predictor, Atoms, sites: Atoms - Problem.AtomsAdded);

    /// <summary>The passes over the sampling points of the whole calculation.</summary>
    protected double Passes
    {
        get
        {
            int energies = UnrelaxedPasses * (Problem.EstimateError ? ErrorBarCost : 1);
            int relaxation = Problem.Relax ? RelaxationPasses : 0;
            return (energies + relaxation) * ExtraPasses;
        }
    }

    protected virtual int RelaxationPasses => CoarseGrainedCost.RelaxationPasses;

    protected virtual int UnrelaxedPasses => CoarseGrainedCost.LoopPasses + Region.Settings.CouplingPoints;

    public override double OrbitalWork() => KPointCost.Of(Problem.PredictorCell()).Work;

    public override IEnumerable<QuadratureLoad> Quadratures() =>
        CoarseGrainedCost.Quadratures(Region, Passes);
}
