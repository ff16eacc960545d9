using Dft.Numerics.Algebra;

namespace Dft.Seed.Files.Structures;

/// <summary>An atom's chemical symbol, and its position in units of the cell's vectors.</summary>
internal readonly record struct StructureAtom(string Symbol, Vec3 Fractional);

/// <summary>A crystal or a molecule as a file gives it.</summary>
/// <param name="Cell">In bohr, one vector to a row.</param>
/// <param name="Atoms">In the file's order.</param>
/// <param name="Warnings">What was assumed or left out.</param>
internal sealed record Structure(
    Mat3 Cell,
    ImmutableArray<StructureAtom> Atoms,
    ImmutableArray<string> Warnings
);
