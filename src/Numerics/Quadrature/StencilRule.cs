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

    /// <summary>A low-rank pass grows more slowly with the grid, and affords wider stencils.</summary>
    private static readonly int[] LowRankOrders = [.. Orders, 16, 20];

    /// <summary>The cheapest pair. A pass over the sampling points costs order × points^(7/3).</summary>
    /// <param name="model">Its overrides may fix the grid, the order or both.</param>
    /// <param name="gridFor">The coarsest grid that a stencil of some order allows.</param>
    public static (Int3 Grid, int Order) Cheapest(Model model, Func<int, Int3> gridFor) =>
        Cheapest(model, gridFor, Orders, powerOfPoints: 7.0 / 3);

    /// <summary>The same for a low-rank pass, whose number of quadratures is the same on any grid.</summary>
    public static (Int3 Grid, int Order) CheapestAtLowRank(Model model, Func<int, Int3> gridFor) =>
        Cheapest(model, gridFor, LowRankOrders, powerOfPoints: 4.0 / 3);

    private static (Int3 Grid, int Order) Cheapest(
        Model model,
        Func<int, Int3> gridFor,
        int[] orders,
        double powerOfPoints
    )
    {
        var given = model.Overrides;
        if (given.Grid is { } grid)
            return (grid, given.StencilOrder ?? HighestOrder);

        if (given.StencilOrder is { } fixedOrder)
            return (gridFor(fixedOrder), fixedOrder);

        int overhead = model.Crystal.IsNonlocal ? ProjectorOverhead : LocalOverhead;
        return orders
            .Select(order => (Grid: gridFor(order), Order: order))
            .MinBy(pair => (pair.Order + overhead) * Math.Pow(pair.Grid.Product, powerOfPoints));
    }
}
