using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Extended;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.Dislocations;

/// <param name="Problem">What is planned.</param>
/// <param name="Line">Where the dislocation lies.</param>
/// <param name="Region">Where its electrons are computed, with every atom still on its site.</param>
/// <param name="Predictor">The calculation of its unit cell.</param>
internal sealed record DislocationPlan(
    DislocationProblem Problem,
    DislocationLine Line,
    SlipRegion Region,
    BulkCell Predictor
) : Plan
{
    /// <summary>
    /// The passes over the sampling points that a dislocation's relaxation typically takes.
    /// </summary>
    private const int RelaxationPasses = 30;

    /// <summary>That of the smallest cylinder that holds the resolved core.</summary>
    public double LeastRadius => ElasticCylinder.LeastRadius(Region, Line, Line.ExtendedCore);

    public override CoarseGrainedDiscretisation Discretisation =>
        DiscretisationOf(Region, Predictor.Settings, Line.AtomsWithin(Problem.Radius));

    public static CoarseGrainedDiscretisation DiscretisationOf(
        SlipRegion region,
        UnitCellSettings predictor,
        long atoms
    ) => region.Discretisation(predictor, atoms, sites: atoms);

    public override double OrbitalWork() =>
        KPointCost.Of(Predictor).Work + Problem.PartialsFault(Line).Cost.Work;

    public override IEnumerable<QuadratureLoad> Quadratures()
    {
        double passes = SlipRegion.EnergyPasses + (Problem.Relax ? RelaxationPasses : 0);
        return CoarseGrainedCost.Quadratures(Region.ForForces, passes);
    }
}
