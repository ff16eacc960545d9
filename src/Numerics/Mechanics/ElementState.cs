using Dft.Numerics.Crystals;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// The result of a unit-cell solve at one strain. It is given in the frame of the far field, so that a
/// rotation of the element changes nothing in it.
/// </summary>
/// <param name="Strain">Green's strain from the far field.</param>
/// <param name="Stress">The second Piola-Kirchhoff stress.</param>
/// <param name="Shuffle">Each basis atom's displacement inside the cell, from the far field's.</param>
internal sealed record ElementState(Mat3 Strain, Mat3 Stress, ImmutableArray<Vec3> Shuffle)
{
    /// <summary>The state that a symmetry of the far-field crystal makes of this one.</summary>
    public ElementState Image(Crystal crystal, SymmetryOperation operation)
    {
        Mat3 rotation = operation.Cartesian(crystal.Cell);
        var shuffle = new Vec3[Shuffle.Length];
        for (int atom = 0; atom < shuffle.Length; atom++)
        {
            int image = SpaceGroup.ImageOf(crystal, crystal.Atoms[atom], operation);
            shuffle[image] = Shuffle[atom] * rotation;
        }

        return new ElementState(Strain.Transformed(rotation), Stress.Transformed(rotation), [.. shuffle]);
    }
}
