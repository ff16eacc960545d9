using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

internal enum QuadratureRule
{
    /// <summary>K Lanczos steps, exact to degree 2K − 1.</summary>
    Gauss,

    /// <summary>K Chebyshev steps, exact to degree K.</summary>
    ClenshawCurtis,
}

/// <summary>What every quadrature of a calculation shares.</summary>
/// <param name="CellGrid">The grid of one unit cell, which gives the steps and their deformation.</param>
/// <param name="StencilOrder">The order of the finite differences.</param>
/// <param name="BoxHalfWidth">From a sampling point to the walls of its box.</param>
/// <param name="Order">K, the number of steps from a point.</param>
/// <param name="Rule">Which steps they are.</param>
internal sealed record QuadratureSetup(Grid CellGrid, int StencilOrder, double BoxHalfWidth, int Order, QuadratureRule Rule = QuadratureRule.Gauss)
{
    /// <summary>The degree of the polynomials that the rule integrates exactly.</summary>
    public int Degree => Rule == QuadratureRule.Gauss ? 2 * Order - 1 : Order;

    /// <summary>About how many points the box spans, judged without building it.</summary>
    public double BoxCuboid
    {
        get
        {
            var edges = Crystals.Lattice.Reach(CellGrid.ReferenceSteps, 2 * BoxHalfWidth) + Int3.One;
            return edges.X * edges.Y * edges.Z;
        }
    }

    public bool HasFeasibleBox => BoxHalfWidth > 0 && BoxCuboid <= Limits.BoxPoints;

    public Stencil Stencil() => new(CellGrid, StencilOrder);

    public QuadratureBox Box() => new(CellGrid.ReferenceSteps, BoxHalfWidth);
}
