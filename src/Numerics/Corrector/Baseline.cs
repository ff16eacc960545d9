using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Corrector;

/// <summary>
/// What the corrector is measured from, less the predictor. It follows the atoms: a <see cref="PseudoAtom"/> is taken from each
/// site that an atom has left, and put where each atom now is.
/// </summary>
internal sealed record Baseline(double[] Potential, double[] Density)
{
    /// <summary>With a transport, what the pseudo-atoms leave unexplained in the perfect crystal goes along with the atoms too.</summary>
    public static Baseline For(Predictor predictor, Crystal atoms, FieldTransport? transport)
    {
        var moved = Sum(predictor, predictor.Space, predictor.Cell.ChangesTo(atoms));
        if (transport is null) return moved;
        var (bulk, explained) = (predictor.Bulk, Sum(predictor, new(predictor.Cell.CellGrid), predictor.Cell.Host.Atoms.Select(atom => (atom, 1.0))));
        return new(
            Fields.Add(moved.Potential, transport.Change(Fields.Subtract(bulk.Potential.AsSpan(), explained.Potential))),
            Fields.Add(moved.Density, transport.Change(Fields.Subtract(bulk.Density.AsSpan(), explained.Density))));
    }

    private static Baseline Sum(Predictor predictor, FourierGrid space, IEnumerable<(Atom Atom, double Sign)> changes)
    {
        var (vectors, volume) = (space.Sphere.Vectors, space.Grid.Volume);
        var (potential, density) = (new Complex[vectors.Length], new Complex[vectors.Length]);
        (double Potential, double Density) mean = default;
        foreach (var species in changes.GroupBy(change => change.Atom.Ion))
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
