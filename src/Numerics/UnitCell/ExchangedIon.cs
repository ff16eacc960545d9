using Dft.Numerics.Potentials;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// An ion that a defect adds to the crystal or takes from it. The energy of its projectors is evaluated in
/// the orbitals of the perfect crystal.
/// </summary>
/// <param name="Ion">The ion.</param>
/// <param name="Atom">The atom of the unit cell from which its position is measured.</param>
/// <param name="Offset">Its position from that atom, in units of the cell.</param>
internal readonly record struct ExchangedIon(Ion Ion, int Atom, Vec3 Offset = default);
