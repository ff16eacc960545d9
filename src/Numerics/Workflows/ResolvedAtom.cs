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

    public static void Save(ImmutableArray<ResolvedAtom> atoms, SavedState state, string name)
    {
        state.PutTexts($"{name} elements", atoms.Select(atom => atom.Ion.Symbol));
        state.PutVectors($"{name} positions", atoms.Select(atom => atom.Position));
        state.PutVectors($"{name} forces", atoms.Select(atom => atom.Force));
    }

    public static ImmutableArray<ResolvedAtom> Restore(SavedState state, string name, Ion[] species)
    {
        Ion IonOf(string symbol) => species.First(ion => ion.Symbol == symbol);

        var ions = state.Texts($"{name} elements").Select(IonOf);
        var atoms = ions.Zip(state.Vectors($"{name} positions"), state.Vectors($"{name} forces"));
        return [.. atoms.Select(atom => new ResolvedAtom(atom.First, atom.Second, atom.Third))];
    }
}
