using Dft.Numerics.Inputs;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// Chooses the stencil of a quadrature. A higher order costs more for each point, but allows a coarser grid.
/// </summary>
internal static class StencilRule
{
    /// <summary>The rest of a step's cost for each point, in orders of the stencil.</summary>
    private const int LocalOverhead = 2;
    private const int ProjectorOverhead = 14;

    private const int HighestOrder = 12;

    private static readonly int[] Orders = [8, 10, HighestOrder];

    /// <summary>The cheapest pair. A pass over the sampling points costs order × points^(7/3).</summary>
    /// <param name="model">Its overrides may fix the grid, the order or both.</param>
    /// <param name="gridFor">The coarsest grid that a stencil of some order allows.</param>
    public static (Int3 Grid, int Order) Cheapest(Model model, Func<int, Int3> gridFor)
    {
        var given = model.Overrides;
        if (given.Grid is { } grid)
            return (grid, given.StencilOrder ?? HighestOrder);

        if (given.StencilOrder is { } fixedOrder)
            return (gridFor(fixedOrder), fixedOrder);

        int overhead = model.Crystal.IsNonlocal ? ProjectorOverhead : LocalOverhead;
        return Orders
            .Select(order => (Grid: gridFor(order), Order: order))
            .MinBy(pair => (pair.Order + overhead) * Math.Pow(pair.Grid.Product, 7.0 / 3));
    }
}
