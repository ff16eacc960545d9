namespace Dft.Numerics.Relaxations;

/// <summary>
/// A solver as a relaxation sees it: positions go in, and the energy, the forces and a warm start come out.
/// </summary>
/// <param name="displacements">Of the free atoms from their starting places, Cartesian.</param>
/// <param name="last">The evaluation before this one, to start from.</param>
internal delegate Task<Evaluation<TWarmStart>> ForceModel<TWarmStart>(
    Vec3[] displacements,
    Evaluation<TWarmStart> last
);

/// <summary>What a <see cref="ForceModel{TWarmStart}"/> finds at one set of positions.</summary>
/// <param name="Displacements">Of the free atoms.</param>
/// <param name="Energy">The free energy, from a zero of the model's choosing.</param>
/// <param name="Forces">On the free atoms, along the directions in which they may move.</param>
/// <param name="WarmStart">The electrons, and whatever else the next evaluation starts from.</param>
internal sealed record Evaluation<TWarmStart>(
    Vec3[] Displacements,
    double Energy,
    Vec3[] Forces,
    TWarmStart WarmStart
)
{
    /// <summary>
    /// False if the forces may guide a step, but are too rough to show equilibrium. A model saves time by
    /// converging loosely while the forces are large. After forces that are within their tolerance, it must
    /// be precise.
    /// </summary>
    public bool IsPrecise { get; init; } = true;

    /// <summary>False if the model could not describe these positions. That ends a relaxation.</summary>
    public bool IsValid { get; init; } = true;

    public double LargestForce => Forces.Select(force => force.Length).DefaultIfEmpty().Max();
}
