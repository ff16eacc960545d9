using Dft.Numerics.Crystals;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Workflows;

/// <summary>A number of like quadratures that a calculation is expected to make.</summary>
/// <param name="Setup">Their grid, box and order.</param>
/// <param name="Crystal">The unit cell of that grid, whose projectors add to their cost.</param>
/// <param name="Count">How many.</param>
internal sealed record QuadratureLoad(QuadratureSetup Setup, Crystal Crystal, double Count);

/// <summary>The columns of density matrices that a calculation is expected to find.</summary>
/// <param name="Setup">Their grid and stencil.</param>
/// <param name="Crystal">The unit cell of that grid, whose projectors add to their cost.</param>
/// <param name="PointSteps">The updates of a grid point, summed over steps and columns.</param>
internal sealed record ColumnLoad(QuadratureSetup Setup, Crystal Crystal, double PointSteps);
