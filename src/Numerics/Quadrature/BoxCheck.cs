using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Quadrature;

/// <summary>Refuses a quadrature that could not be made, before any computing.</summary>
internal static class BoxCheck
{
    /// <summary>Room, in grid steps, for a projector's atom to move.</summary>
    private const int SpareSteps = 3;

    public static void RequireFeasible(QuadratureSetup setup)
    {
        if (!setup.HasFeasibleBox || setup.Order > Limits.QuadratureOrder)
        {
            throw new CalculationException(
                $"the quadrature's box would have over {Limits.BoxPoints} points, "
                    + $"or its order pass {Limits.QuadratureOrder}; "
                    + "raise the smearing, or lower numerics.box_half_width or numerics.grid"
            );
        }
    }

    public static void RequireRoomForProjectors(QuadratureSetup setup, IEnumerable<Ion> species)
    {
        double spare = SpareSteps * setup.CellGrid.Steps.RowLengths.MaxAbs;
        double needed = species.Max(ion =>
            ion.IsNonlocal ? ProjectorSet.RadiusFor(ion, setup.CellGrid) + spare : 0
        );
        if (setup.BoxHalfWidth < needed)
        {
            throw new CalculationException(
                $"a box of half-width {setup.BoxHalfWidth:F1} bohr does not hold an atom's projectors; "
                    + $"set numerics.box_half_width to {needed + 0.05:F1} bohr or more"
            );
        }
    }
}
