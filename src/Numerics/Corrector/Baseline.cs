using System.Numerics;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Corrector;

/// <summary>
/// What the corrector is measured from, less the predictor. It follows the atoms: a <see cref="PseudoAtom"/> is taken from each
/// site that an atom has left, and put where each atom now is.
/// </summary>
internal sealed record Baseline(double[] Potential, double[] Density)
{
    public static Baseline For(Predictor predictor, Crystal atoms)
    {
        var (space, vectors, volume) = (predictor.Space, predictor.Space.Sphere.Vectors, atoms.Volume);
        var (potential, density) = (new Complex[vectors.Length], new Complex[vectors.Length]);
        (double Potential, double Density) mean = default;
        foreach (var species in predictor.Cell.ChangesTo(atoms).GroupBy(change => change.Atom.Ion))
        {
            var (atom, structure) = (predictor.PseudoAtoms[species.Key], space.Sphere.StructureFactor(species.Select(change => (change.Atom.Fractional, change.Sign))));
            Threads.ForRanges(vectors.Length, 4096, (first, end) =>
            {
                for (int i = first; i < end; i++)
                {
                    var wave = atom.At(vectors[i].Length);
                    (potential[i], density[i]) = (potential[i] + wave.Potential / volume * structure[i], density[i] + wave.Density / volume * structure[i]);
                }
            });
            double count = species.Sum(change => change.Sign) / volume;
            mean = (mean.Potential + count * atom.At(0).Potential, mean.Density + count * atom.At(0).Density);
        }

        return new(space.Synthesise(mean.Potential, i => potential[i]), space.Synthesise(mean.Density, i => density[i]));
    }
}
