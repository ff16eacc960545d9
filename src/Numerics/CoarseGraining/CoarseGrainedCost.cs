using Dft.Numerics.Bulk;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>What coarse-grained calculations typically take. A pass asks every sampling point once.</summary>
internal static class CoarseGrainedCost
{
    /// <summary>The passes of a self-consistency loop.</summary>
    public const int LoopPasses = 4;

    /// <summary>The passes of a point defect's relaxation.</summary>
    public const int RelaxationPasses = 10;

    /// <summary>The block's fields that are alive at once, with the mixer's and the collector's.</summary>
    public const double FieldsPerPoint = 70;

    /// <summary>The same in a relaxation, which keeps the mixer's history from step to step.</summary>
    private const double RelaxedFieldsPerPoint = 330;

    /// <summary>The peak memory of the predictor's orbitals and the fields of a block of cells.</summary>
    public static double Bytes(BulkCell predictor, Int3 repeat, bool relax)
    {
        double points = (double)repeat.Product * predictor.Settings.Grid.Product;
        double fields = relax ? RelaxedFieldsPerPoint : FieldsPerPoint;
        return KPointCost.Of(predictor).Bytes + sizeof(double) * fields * points;
    }

    /// <summary>The number of quadratures of each kind in some passes.</summary>
    public static IEnumerable<QuadratureLoad> Quadratures(CoreRegion region, double passes)
    {
        var host = region.Block.Host;
        yield return new QuadratureLoad(
            region.Settings.Quadrature,
            host,
            passes * region.Sampling.Points.Length
        );
        if (region.Settings.WideBox is { } wide)
        {
            int points = region.Sampling.Covering(region.Block, wide.CellGrid.Counts).Fade.Length;
            yield return new QuadratureLoad(wide, host, passes * points);
        }
    }

    /// <summary>The passes that a relaxation still needs: two for each factor of four in the force.</summary>
    public static int PassesToRest(double largestForce, double tolerance) =>
        Math.Max(0, 2 * (int)Math.Log(largestForce / tolerance + 1, 4));
}
