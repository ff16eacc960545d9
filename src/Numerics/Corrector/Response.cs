namespace Dft.Numerics.Corrector;

/// <summary>
/// How the electrons respond to a <see cref="TrialHamiltonian"/>: three fields at the sampling points, each
/// less its value in the perfect crystal. <see cref="ControlVariate.TaperedCrystal"/> uses the same type for
/// those perfect values themselves, over the unit cell.
/// </summary>
/// <param name="Density">ρ − ρᵖ.</param>
/// <param name="SmearingDerivative">The derivative of that by the smearing σ.</param>
/// <param name="GrandPotential">The change in the states' grand potential per volume.</param>
internal sealed record Response(double[] Density, double[] SmearingDerivative, double[] GrandPotential)
{
    /// <summary>
    /// The change in the energy of the projectors that the defects exchange, if the same pass found it.
    /// </summary>
    public double ProjectorEnergy { get; init; }

    /// <summary>Likewise, the change in the force on each resolved atom through its projectors.</summary>
    public Vec3[] ProjectorForces { get; init; } = [];

    public static Response operator +(Response a, Response b)
    {
        return new Response(
            Fields.Add(a.Density, b.Density),
            Fields.Add(a.SmearingDerivative, b.SmearingDerivative),
            Fields.Add(a.GrandPotential, b.GrandPotential)
        );
    }
}
