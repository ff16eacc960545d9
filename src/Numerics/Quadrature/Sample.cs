namespace Dft.Numerics.Quadrature;

/// <summary>The result of one <see cref="Probe"/>.</summary>
/// <param name="Values">What the probe's <see cref="Measure"/> describes.</param>
/// <param name="Seen">
/// The functions' own bounds, if the spectrum stayed within them. Otherwise it is the range in which the
/// spectrum was seen, and the values are meaningless.
/// </param>
internal readonly record struct Sample(ImmutableArray<double> Values, SpectralBounds Seen);
