namespace Dft.Numerics.Quadrature;

/// <summary>
/// The vectors f(H) v at some points, for some functions f. When v is a grid point, each is a column of the
/// matrix f(H).
/// </summary>
/// <param name="Values">Indexed by function, then by point.</param>
/// <param name="Spectrum">Unless this is within the functions' bounds, the values are meaningless.</param>
internal sealed record FunctionColumns(double[][] Values, SpectrumExtent Spectrum);

/// <summary>Where a Hamiltonian's spectrum reaches, relative to the bounds of a Chebyshev series.</summary>
internal enum SpectrumExtent
{
    WithinBounds,
    BelowBounds,
    AboveBounds,
}
