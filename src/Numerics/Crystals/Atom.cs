using Dft.Numerics.Potentials;

namespace Dft.Numerics.Crystals;

/// <summary>An ion at a position in a cell.</summary>
/// <param name="Ion">The species.</param>
/// <param name="Fractional">The position, in units of the cell's vectors.</param>
internal readonly record struct Atom(Ion Ion, Vec3 Fractional);
