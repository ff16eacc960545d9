namespace Dft.Numerics.Quadrature;

/// <summary>
/// The interval of energy that a Chebyshev series maps to [−1, 1]. It must hold every node of every
/// quadrature rule that the series is used with.
/// </summary>
internal readonly record struct SpectralBounds(double Low, double High)
{
    /// <summary>
    /// A series starts this many hartree below the lowest state. Chebyshev nodes are densest at the ends of
    /// the interval, so a bound close to the spectrum puts them where the electrons are, and K steps reach
    /// further (docs/method.md, "Gauss spectral quadrature").
    /// </summary>
    public const double Margin = 0.06;

    /// <summary>A loop that has had to widen its bounds this many times is diverging.</summary>
    public const int MostWidenings = 30;

    /// <summary>The first upper bound takes the largest kinetic energy times this factor.</summary>
    private const double KineticAllowance = 1.005;

    /// <summary>The first upper bound leaves this many hartree above the highest potential.</summary>
    private const double PotentialAllowance = 0.25;

    /// <summary>A raised upper bound clears the spectrum by the half-width divided by this.</summary>
    private const double HeadroomDivisor = 25;

    public double Centre => (High + Low) / 2;

    public double HalfWidth => (High - Low) / 2;

    /// <summary>
    /// A first guess, for local potentials up to a given height. Projectors act on long waves, so they seldom
    /// raise the top of the spectrum.
    /// </summary>
    public static SpectralBounds For(QuadratureSetup setup, double lowestLevel, double highestPotential)
    {
        double highestKinetic = setup.Stencil().LargestEnergy() * KineticAllowance;
        double high = highestKinetic + highestPotential + PotentialAllowance;
        return new SpectralBounds(lowestLevel - Margin, high);
    }

    /// <summary>
    /// These bounds, if every sample found the spectrum within them. Otherwise, as when a solute binds a
    /// state below the band, wider ones.
    /// </summary>
    public SpectralBounds WidenedFor(IEnumerable<Sample> samples) =>
        WidenedFor(samples.Select(sample => sample.Seen));

    /// <summary>The same for the ranges in which the spectrum was seen.</summary>
    public SpectralBounds WidenedFor(IEnumerable<SpectralBounds> seen) =>
        seen.Aggregate(this, (bounds, range) => bounds.WidenedToHold(range));

    private SpectralBounds WidenedToHold(SpectralBounds seen)
    {
        double low = seen.Low < Low ? seen.Low - Margin : Low;
        double high = seen.High > High ? seen.High + HalfWidth / HeadroomDivisor : High;
        return new SpectralBounds(low, high);
    }
}
