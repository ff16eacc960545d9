using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>The 2l + 1 functions R(r) Yₗₘ that share one radial part.</summary>
/// <param name="L">The angular momentum l.</param>
/// <param name="Radial">R.</param>
/// <param name="Strength">For projectors, their energy. For orbitals, the electrons in them all.</param>
/// <param name="IsCore">Whether they are core orbitals.</param>
internal sealed record Multiplet(int L, RadialFunction Radial, double Strength, bool IsCore = false)
{
    private const int NormGaussPoints = 64;

    /// <summary>The number of functions.</summary>
    public int Count => 2 * L + 1;

    /// <summary>∫ R² r² dr.</summary>
    public double Norm { get; } = NormOf(Radial);

    private static double NormOf(RadialFunction radial)
    {
        var rule = LineRule.Gauss(NormGaussPoints);
        return rule.Integrate(r => Math.Pow(r * radial[r], 2), 0, radial.Radius);
    }
}
