using Dft.Numerics.Inputs;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Problems;

/// <summary>A problem that is solved on a uniform grid, where a quadrature can give local spectra.</summary>
internal abstract record GridProblem(Model Model) : CrystalProblem(Model)
{
    /// <summary>Where the local density of states is wanted, in units of the cell's vectors.</summary>
    public ImmutableArray<Vec3> SpectrumSites { get; init; } = [];

    protected static Method MethodOf(QuadratureRule rule) =>
        rule == QuadratureRule.Gauss ? Method.Gauss : Method.ClenshawCurtis;
}
