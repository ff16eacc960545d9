using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Mechanics;

namespace Dft.Numerics.Bulk;

/// <summary>What a node needs in order to solve an element.</summary>
internal static class ElementCost
{
    /// <summary>The peak memory, estimated from counts alone.</summary>
    public static double Bytes(ElementProblem problem)
    {
        var cell = problem.Cell;
        return cell.Settings.FiniteElements is null
            ? KPointCost.Of(cell).Bytes
            : new MeshCost(cell.Reference, cell.Settings).Bytes;
    }
}
