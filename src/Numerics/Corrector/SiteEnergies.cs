using Dft.Numerics.Grids;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The free energy of a slipped block, atom by atom (docs/method.md, "Dislocations and faults"). No perfect
/// crystal lies near such a block, so there is no <see cref="CouplingIntegral"/> to take. Instead an
/// <see cref="EnergyDensity"/> is shared among the atoms by their <see cref="Partition"/>, which is exact
/// under any uniform strain. Below, ω is the states' grand potential per volume.
/// </summary>
internal static class SiteEnergies
{
    /// <summary>Each listed atom's free energy, less what it has in the perfect crystal.</summary>
    /// <param name="state">The converged solution of a slipped block.</param>
    /// <param name="taperedCrystal">The quadrature's own fields for the perfect crystal's unit cell.</param>
    /// <param name="atoms">The atoms. Every grid point near each must be a sampling point.</param>
    public static double[] Excess(CorrectorState state, Response taperedCrystal, IEnumerable<int> atoms)
    {
        var configuration = state.Configuration;
        var predictor = configuration.Predictor;
        var block = predictor.Block;
        var functional = predictor.Settings.Functional;
        var cellSpace = new FourierGrid(block.CellGrid);

        var perfectFields = new ElectronFields(
            [.. predictor.Bulk.Density],
            [.. predictor.Bulk.Potential],
            CrystalGrandPotential(predictor, cellSpace, taperedCrystal)
        );
        var perfect = new EnergyDensity(cellSpace, block.DeformedHost, functional, perfectFields);
        var perfectPartition = new Partition(block.CellGrid, block.DeformedHost);

        var slippedFields = new ElectronFields(
            state.ImprovedDensity,
            state.Potential,
            BlockGrandPotential(state, taperedCrystal, perfectFields.GrandPotential)
        );
        var slippedAtoms = configuration.Atoms;
        var slipped = new EnergyDensity(predictor.Space, slippedAtoms, functional, slippedFields, perfect);
        var slippedPartition = configuration.FieldTransport!.Partition;

        double ExcessOf(int atom)
        {
            double inPerfectCrystal = perfect.EnergyOf(block.Sites[atom].Basis, perfectPartition);
            return slipped.EnergyOf(atom, slippedPartition) - inPerfectCrystal;
        }

        return [.. atoms.Select(ExcessOf)];
    }

    /// <summary>
    /// The perfect crystal's ω over its unit cell. The quadrature gives its shape, and k-points its integral.
    /// What the taper misses of the integral belongs to the electron gas, so it is spread evenly.
    /// </summary>
    private static double[] CrystalGrandPotential(
        Predictor predictor,
        FourierGrid cellSpace,
        Response taperedCrystal
    )
    {
        // The unit cell has F = ∫ ω + μN − ∫ ρV + E_interaction.
        var bulk = predictor.Bulk;
        var host = predictor.Block.DeformedHost;
        double reservoirTerm = bulk.FermiLevel * host.Electrons;
        double doubleCounting = cellSpace.Integrate(bulk.Density.AsSpan(), bulk.Potential.AsSpan());
        double interaction = predictor.InteractionEnergy / predictor.Block.Repeat.Product;
        double exactIntegral = bulk.FreeEnergy - reservoirTerm + doubleCounting - interaction;

        double missed = exactIntegral / host.Volume - taperedCrystal.GrandPotential.Average();
        return Array.ConvertAll(taperedCrystal.GrandPotential, value => value + missed);
    }

    /// <summary>
    /// The slipped block's ω. The crystal's ω moves with the atoms, and to first order it gains ρ δV, where
    /// δV is measured from the crystal's potential, moved likewise. Only the rest is taken from the samples.
    /// </summary>
    private static double[] BlockGrandPotential(
        CorrectorState state,
        Response taperedCrystal,
        double[] crystalGrandPotential
    )
    {
        var bulk = state.Configuration.Predictor.Bulk;
        var sampling = state.Configuration.Sampling;
        var transport = state.Configuration.FieldTransport!;
        var crystalPotential = transport.Transported(bulk.Potential.AsSpan());
        var potentialChange = Fields.Subtract(state.Potential, crystalPotential);

        // The samples come from the quadrature, so their first-order term has the quadrature's own density.
        var taperedDensity = transport.Transported(taperedCrystal.Density);
        var taperedFirstOrder = Fields.Multiply(taperedDensity, potentialChange);
        var expected = Fields.Add(transport.Change(crystalGrandPotential), taperedFirstOrder);
        var restAtPoints = Fields.Subtract(state.Response.GrandPotential, sampling.Pick(expected));

        var exactFirstOrder = Fields.Multiply(transport.Transported(bulk.Density.AsSpan()), potentialChange);
        var toFirstOrder = Fields.Add(transport.Transported(crystalGrandPotential), exactFirstOrder);
        return Fields.Add(toFirstOrder, sampling.Interpolate(restAtPoints));
    }
}
