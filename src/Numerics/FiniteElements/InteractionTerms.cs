namespace Dft.Numerics.FiniteElements;

/// <summary>
/// The energy E of <see cref="MeshInteraction"/> at one density ρ, and the fields that go with it. Fields are
/// values at the quadrature points.
/// </summary>
/// <param name="Potential">
/// The effective potential δE/δρ, followed for a gradient functional by the flux ∂e<sub>xc</sub>/∂(∂ₐρ) along
/// each axis a.
/// </param>
/// <param name="EnergyDensity">e<sub>xc</sub> + ρU, where U is the potential of the neutral atoms.</param>
/// <param name="ExchangeCorrelationPotential">∂e<sub>xc</sub>/∂ρ, at a fixed gradient.</param>
/// <param name="Excess">δρ, the density less the atoms' clouds.</param>
/// <param name="Hartree">The Hartree potential φ of δρ: its values at the nodes, in the first lane.</param>
/// <param name="Energy">E.</param>
internal sealed record InteractionTerms(
    double[][] Potential,
    double[] EnergyDensity,
    double[] ExchangeCorrelationPotential,
    double[] Excess,
    Complex4[] Hartree,
    double Energy
);
