using System.Numerics;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Corrector;

/// <summary>
/// What the corrector is measured from, less the predictor. It follows the atoms: a pseudo-atom, which is an ion with its
/// linear-response cloud, is taken from each site that an atom has left and put where each atom now is.
/// </summary>
internal sealed record Baseline(double[] Potential, double[] Density)
{
    public static Baseline For(Predictor predictor, Crystal atoms)
    {
        var (space, gas, perfect) = (predictor.Space, predictor.Gas, predictor.Cell.Perfect);
        var changes = atoms.Atoms.Except(perfect.Atoms).Select(atom => (Atom: atom, Weight: 1.0))
            .Concat(perfect.Atoms.Except(atoms.Atoms).Select(atom => (Atom: atom, Weight: -1.0)));
        var (waves, vectors, volume) = (new Complex[space.Sphere.Count], space.Sphere.Vectors, atoms.Volume);
        double mean = 0;
        foreach (var species in changes.GroupBy(change => change.Atom.Ion))
        {
            var structure = space.Sphere.StructureFactor(species.Select(change => (change.Atom.Fractional, change.Weight)));
            Threads.ForRanges(waves.Length, 4096, (first, end) =>
            {
                for (int i = first; i < end; i++) waves[i] += structure[i] * gas.Screened(species.Key, vectors[i].Length) / volume;
            });
            mean += species.Sum(change => change.Weight) * gas.Screened(species.Key, 0) / volume;
        }

        return new(space.Synthesise(mean, i => waves[i]), space.Synthesise(-gas.Response(0) * mean, i => -gas.Response(vectors[i].Length) * waves[i]));
    }
}
