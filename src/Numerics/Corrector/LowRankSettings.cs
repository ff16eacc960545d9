using System.Diagnostics.CodeAnalysis;
using Dft.Numerics.LowRank;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The settings of a corrector that is found by <see cref="LowRankSampling"/>. It has one box, around the
/// defects, and the quadrature's half-width is that box's radius.
/// </summary>
internal sealed record LowRankSettings : CorrectorSettings
{
    [SetsRequiredMembers]
    public LowRankSettings(CorrectorSettings settings)
        : base(settings) { }

    /// <summary>The basis has room for the electron gas's states up to this wavenumber.</summary>
    public double BasisWavenumber { get; init; }

    public override SamplingPoints SamplingPointsIn(DefectBlock block) =>
        new(block, FullRadius, SampledRadius, UseSymmetry, OuterShell.Full);

    /// <summary>
    /// The size of the first basis. With Π the projector on plane waves up to the wavenumber k, cut to the
    /// region, the states that are unchanged by the group number Σ Tr gΠ over its order. No other kind of
    /// state needs more vectors. Π(x, x′) = k³ j₁(kr) / 2π²kr, at the distance r = |x − x′|.
    /// </summary>
    public int BundlesFor(DefectBlock block, SamplingPoints sampling)
    {
        double k = BasisWavenumber;
        double Projector(double kr) => kr < 1e-6 ? 1.0 / 3 : Spherical.Bessel(1, kr) / kr;

        double trace = 0;
        foreach (var (point, images) in sampling.Points.Zip(sampling.ImageCounts))
        {
            var x = ((Vec3)point).Over(block.CellGrid.Counts);
            trace += images * sampling.Group.Sum(g => Projector(k * block.Distance(x, g.Apply(x))));
        }

        double states = trace * block.CellGrid.PointVolume * Math.Pow(k, 3) / (2 * Math.PI * Math.PI);
        return Math.Max(1, (int)Math.Ceiling(states / sampling.Group.Length / Bundle.Lanes));
    }
}
