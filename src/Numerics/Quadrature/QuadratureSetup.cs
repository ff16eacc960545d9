using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>What every quadrature of a calculation shares.</summary>
/// <param name="CellGrid">The grid of one unit cell, which gives the steps and their deformation.</param>
/// <param name="StencilOrder">The order of the finite differences.</param>
/// <param name="BoxHalfWidth">The distance from a sampling point to the walls of its box.</param>
/// <param name="Order">K, the number of steps of the recurrence from each sampling point.</param>
/// <param name="Rule">Which recurrence that is.</param>
internal sealed record QuadratureSetup(
    Grid CellGrid,
    int StencilOrder,
    double BoxHalfWidth,
    int Order,
    QuadratureRule Rule = QuadratureRule.Gauss
)
{
    /// <summary>The degree of the polynomials that the rule integrates exactly.</summary>
    public int Degree => Rule == QuadratureRule.Gauss ? 2 * Order - 1 : Order;

    /// <summary>About how many grid points the box spans, estimated without building it.</summary>
    public double BoxCuboid
    {
        get
        {
            Vec3 edges = Lattice.Reach(CellGrid.ReferenceSteps, 2 * BoxHalfWidth) + Int3.One;
            return edges.X * edges.Y * edges.Z;
        }
    }

    public bool HasFeasibleBox => BoxHalfWidth > 0 && BoxCuboid <= Limits.BoxPoints;

    /// <summary>Builds the finite-difference kinetic operator.</summary>
    public Stencil Stencil() => new Stencil(CellGrid, StencilOrder);

    /// <summary>Builds the box. It is cut from the undeformed grid, so a strain keeps its points.</summary>
    public QuadratureBox Box() => new QuadratureBox(CellGrid.ReferenceSteps, BoxHalfWidth);
}
