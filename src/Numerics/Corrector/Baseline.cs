using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The baseline is a cheap model of the fields with the defects, which follows the atoms. It is the predictor
/// with a <see cref="PseudoAtom"/> taken from each site that an atom has left, and one put where each atom
/// now is. Interpolation between sampling points has to find only what the baseline misses (docs/method.md,
/// "Coarse-graining the electrons"). This type holds the baseline less the predictor.
/// </summary>
/// <param name="PotentialChange">The baseline's potential less Vᵖ.</param>
/// <param name="DensityChange">The baseline's density less ρᵖ.</param>
internal sealed record Baseline(double[] PotentialChange, double[] DensityChange)
{
    private const int WavesPerTask = 4096;

    /// <param name="predictor">The perfect crystal.</param>
    /// <param name="atoms">The block's atoms, at their present positions.</param>
    /// <param name="transport">Moves the crystal's fields with the atoms, if the block has slipped.</param>
    public static Baseline For(Predictor predictor, Crystal atoms, FieldTransport? transport)
    {
        var block = predictor.Block;
        var moved = SumOfPseudoAtoms(predictor, predictor.Space, block.ChangesTo(atoms));
        if (transport is null)
            return new Baseline(moved.Potential, moved.Density);

        // Pseudo-atoms do not add up to the whole of the perfect crystal's fields. In a slipped block the
        // rest of those fields moves with the atoms too.
        var hostAtoms = WeightedAtom.All(block.Host.Atoms, 1);
        var explained = SumOfPseudoAtoms(predictor, new FourierGrid(block.CellGrid), hostAtoms);
        var restOfPotential = Fields.Subtract(predictor.Bulk.Potential.AsSpan(), explained.Potential);
        var restOfDensity = Fields.Subtract(predictor.Bulk.Density.AsSpan(), explained.Density);
        return new Baseline(
            Fields.Add(moved.Potential, transport.Change(restOfPotential)),
            Fields.Add(moved.Density, transport.Change(restOfDensity))
        );
    }

    /// <summary>The fields of some atoms' pseudo-atoms on a periodic grid, summed in Fourier space.</summary>
    private static (double[] Potential, double[] Density) SumOfPseudoAtoms(
        Predictor predictor,
        FourierGrid space,
        IEnumerable<WeightedAtom> atoms
    )
    {
        var vectors = space.Sphere.Vectors;
        double volume = space.Grid.Volume;
        var potentialWaves = new Complex[vectors.Length];
        var densityWaves = new Complex[vectors.Length];
        double meanPotential = 0;
        double meanDensity = 0;
        foreach (var species in atoms.GroupBy(weighted => weighted.Atom.Ion))
        {
            var pseudoAtom = predictor.PseudoAtoms[species.Key];
            var positions = species.Select(weighted => (weighted.Atom.Fractional, weighted.Weight));
            var structureFactor = space.Sphere.StructureFactor(positions);

            void AddWaves(int first, int end)
            {
                for (int i = first; i < end; i++)
                {
                    var form = pseudoAtom.At(vectors[i].Length);
                    potentialWaves[i] += form.Potential / volume * structureFactor[i];
                    densityWaves[i] += form.Density / volume * structureFactor[i];
                }
            }

            Threads.ForRanges(vectors.Length, WavesPerTask, AddWaves);

            double atomsPerVolume = species.Sum(weighted => weighted.Weight) / volume;
            var integrals = pseudoAtom.At(0);
            meanPotential += atomsPerVolume * integrals.Potential;
            meanDensity += atomsPerVolume * integrals.Density;
        }

        var potential = space.Synthesise(meanPotential, i => potentialWaves[i]);
        var density = space.Synthesise(meanDensity, i => densityWaves[i]);
        return (potential, density);
    }
}
