using Dft.Numerics.Crystals;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Workflows;

/// <summary>A number of like quadratures that a calculation is expected to make.</summary>
/// <param name="Setup">Their grid, box and order.</param>
/// <param name="Crystal">The unit cell of that grid, whose projectors add to their cost.</param>
/// <param name="Count">How many.</param>
internal sealed record QuadratureLoad(QuadratureSetup Setup, Crystal Crystal, double Count);
