using Dft.Numerics.Crystals;

namespace Dft.Numerics.Corrector;

/// <summary>An atom with its weight in a sum: 1 if it is added, say, and −1 if it is taken away.</summary>
internal readonly record struct WeightedAtom(Atom Atom, double Weight)
{
    /// <summary>Some atoms, all with the same weight.</summary>
    public static IEnumerable<WeightedAtom> All(IEnumerable<Atom> atoms, double weight)
    {
        return atoms.Select(atom => new WeightedAtom(atom, weight));
    }
}
