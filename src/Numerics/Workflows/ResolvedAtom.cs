using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Workflows;

/// <summary>An atom with its Hellmann-Feynman force, in the cell's Cartesian frame.</summary>
internal readonly record struct ResolvedAtom(Ion Ion, Vec3 Position, Vec3 Force)
{
    public static ResolvedAtom Of(Atom atom, Mat3 cell, Vec3 force) =>
        new(atom.Ion, atom.Fractional * cell, force);

    public static ImmutableArray<ResolvedAtom> All(Crystal crystal, IEnumerable<Vec3> forces) =>
        [.. crystal.Atoms.Zip(forces, (atom, force) => Of(atom, crystal.Cell, force))];
}
