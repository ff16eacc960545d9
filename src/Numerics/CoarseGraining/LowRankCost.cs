using Dft.Numerics.Corrector;
using Dft.Numerics.LowRank;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>What the passes of <see cref="LowRankQuadratures"/> take, estimated from counts alone.</summary>
internal sealed class LowRankCost(CoreRegion region, LowRankSettings settings)
{
    /// <summary>
    /// The passes before the first iteration: the basis is learnt, and then the crystal sampled.
    /// </summary>
    public const int StartingPasses = LowRankSolver.LearningPasses + 1;

    /// <summary>A vacancy's relaxation needs little more than one pass for each step.</summary>
    public const int RelaxationPasses = 6;

    /// <summary>The products of one set of vectors with the images of another, in a pass.</summary>
    private const int ProductsPerPass = 6;

    /// <summary>A multiply-add of those products, in stencil operations.</summary>
    private const double MultiplyAddWork = 0.6;

    /// <summary>
    /// The same for the Fourier transforms and functionals of a pass, at a point of the window.
    /// </summary>
    private const double FieldWork = 25_000;

    /// <summary>
    /// The sets of vectors that are alive at once, with the checkpoint's and the collector's.
    /// </summary>
    private const double BasesAlive = 12;

    private readonly double vectors = Bundle.Lanes * settings.BundlesFor(region.Block, region.Sampling);

    public double Bytes =>
        BasesAlive * sizeof(float) * vectors * region.Sampling.CountBeforeSymmetry
        + Kernels * ColumnKernel.BytesPerBlockPoint * region.Block.Grid.Size;

    /// <summary>The coordinator's part of a pass, in stencil operations.</summary>
    public double WorkPerPass
    {
        get
        {
            double pairs = region.Sampling.Group.Length * vectors * vectors;
            double multiplyAdds = ProductsPerPass * pairs * region.Sampling.CountBeforeSymmetry;
            return MultiplyAddWork * multiplyAdds + FieldWork * region.Block.Grid.Size;
        }
    }

    private double Kernels => Math.Min(Environment.ProcessorCount, vectors / Bundle.Lanes);

    public ColumnLoad Columns(double passes)
    {
        var quadrature = settings.Quadrature;
        double boxPoints = SamplingPoints.IndicesWithin(region.Block, quadrature.BoxHalfWidth).Length;
        return new ColumnLoad(
            quadrature,
            region.Block.Host,
            passes * vectors * quadrature.Degree * boxPoints
        );
    }
}
