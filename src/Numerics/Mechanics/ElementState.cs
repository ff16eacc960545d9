using Dft.Numerics.Crystals;

namespace Dft.Numerics.Mechanics;

/// <summary>What a unit-cell calculation says of a strain, in the frame of the far field, where a rotation changes nothing.</summary>
/// <param name="Strain">Green's strain from the far field.</param>
/// <param name="Stress">The second Piola-Kirchhoff stress.</param>
/// <param name="Shuffle">Each basis atom's displacement from the far field's shuffle.</param>
internal sealed record ElementState(Mat3 Strain, Mat3 Stress, ImmutableArray<Vec3> Shuffle)
{
    /// <summary>The state that a symmetry of the far-field crystal makes of this one.</summary>
    public ElementState Image(Crystal crystal, SymmetryOperation operation)
    {
        var (rotation, shuffle) = (operation.Cartesian(crystal.Cell), new Vec3[Shuffle.Length]);
        for (int a = 0; a < shuffle.Length; a++) shuffle[SpaceGroup.ImageOf(crystal, crystal.Atoms[a], operation)] = Shuffle[a] * rotation;
        return new(Strain.Transformed(rotation), Stress.Transformed(rotation), [.. shuffle]);
    }
}
