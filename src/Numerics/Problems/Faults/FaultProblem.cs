using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;

namespace Dft.Numerics.Problems.Faults;

/// <summary>
/// A generalised stacking-fault curve (Vitek, Phil. Mag. 18, 773, 1968): the energy per area as one half of
/// the crystal slides over the other.
/// </summary>
internal abstract record FaultProblem(Model Model, PlanarFault Fault) : GridProblem(Model)
{
    public SlipPlane Plane() =>
        new(Model.Crystal, Fault.Plane * Model.Crystal.Cell.Dual, Fault.Position * Model.Crystal.Cell);

    /// <summary>The Cartesian slip at each step of the curve.</summary>
    public Vec3[] Slips() =>
        [
            .. Enumerable
                .Range(1, Fault.Steps)
                .Select(step => step * Fault.Slip * Model.Crystal.Cell / Fault.Steps),
        ];
}

/// <summary>
/// What is found for a fault. The fields, like the run's atoms, are those of the last slip.
/// </summary>
internal sealed record FaultResult : Result
{
    public required FaultCurve Curve { get; init; }
}
