using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;
using MathNet.Numerics;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The free energy of a slipped block, atom by atom. No perfect crystal lies near such a block, so there is no coupling to integrate.
/// Instead the energy density e = ω − ρV + ρ v + ½ n (φ + φ₀) + e_xc is shared out by the atoms' <see cref="Partition"/>, which is
/// exact under any uniform strain. The ions are Gaussian charges: n is theirs plus the electrons', φ is its potential, v is the rest
/// of the ions' potential, and φ₀, the crystal's mean φ, makes e stationary in ρ. The rest of the ions' repulsion is in pairs.
/// </summary>
internal static class SiteEnergies
{
    /// <summary>The Gaussians' width times the grid's cutoff. They are as narrow as the grid allows, which keeps each atom's energy local.</summary>
    private const double Width = 4.5;

    /// <summary>Each listed atom's free energy, less what it has in the perfect crystal. Every point near it must be sampled.</summary>
    public static double[] Excess(CorrectorState state, Response taperedCrystal, IEnumerable<int> atoms)
    {
        var (configuration, predictor) = (state.Configuration, state.Configuration.Predictor);
        var (block, bulk, transport, functional) = (predictor.Cell, predictor.Bulk, configuration.FieldTransport!, predictor.Settings.Functional);
        var (cell, host) = (new FourierGrid(block.CellGrid), block.Host.Deformed(block.CellGrid.Deformation));

        // What the taper misses of the crystal's grand potential belongs to the electron gas, and is spread evenly.
        double exact = bulk.FreeEnergy - bulk.FermiLevel * host.Electrons + cell.Integrate(bulk.Density.AsSpan(), bulk.Potential.AsSpan()) - predictor.InteractionEnergy / block.Repeat.Product;
        double missed = exact / host.Volume - taperedCrystal.GrandPotential.Average();
        double[] crystal = Array.ConvertAll(taperedCrystal.GrandPotential, value => value + missed);

        // ω follows the atoms, and to first order gains ρ δV. Only the rest is taken from the samples.
        var change = Fields.Subtract(state.Potential, transport.Transported(bulk.Potential.AsSpan()));
        var expected = Fields.Add(transport.Change(crystal), Fields.Multiply(transport.Transported(taperedCrystal.Density), change));
        var rest = configuration.Sampling.Interpolate(Fields.Subtract(state.Response.GrandPotential, configuration.Sampling.Pick(expected)));
        var grandPotential = Fields.Add(Fields.Add(transport.Transported(crystal), Fields.Multiply(transport.Transported(bulk.Density.AsSpan()), change)), rest);

        var (perfect, level) = Shared(cell, host, new(cell.Grid, host), functional, [.. bulk.Density], [.. bulk.Potential], crystal, null);
        var (slipped, _) = Shared(predictor.Space, configuration.Atoms, transport.Partition, functional, state.ImprovedDensity, state.Potential, grandPotential, level);
        return [.. atoms.Select(atom => slipped(atom) - perfect(block.Sites[atom].Basis))];
    }

    private static (Func<int, double> Energy, double Level) Shared(
        FourierGrid space, Crystal crystal, Partition partition, Functional functional, double[] density, double[] potential, double[] grandPotential, double? crystalLevel)
    {
        double width = Width / space.Grid.Cutoff;
        double Gaussian(Ion ion, double q) => ion.Valence * Math.Exp(-q * q * width * width / 2);
        double[] Field(Func<Ion, double, double> form)
        {
            var forms = crystal.Species.ToDictionary(ion => ion, ion => FormFactor.FromShortRangePart(0, q => form(ion, q)));
            return new AtomicField(space, crystal, ion => forms[ion]).Values;
        }

        var shortRange = Field((ion, q) => ion.Local.At(q) + (q == 0 ? -2 * Math.PI * ion.Valence * width * width : 4 * Math.PI * Gaussian(ion, q) / (q * q)));
        var (charge, exchange) = (Fields.Subtract(density, Field(Gaussian)), new ExchangeCorrelation(space, crystal, functional));
        double level = potential.Average() - shortRange.Average() - exchange.Potential(density).Average();
        var (coulomb, exchangeEnergy) = (new Hartree(space).Potential(charge), exchange.EnergyDensity(density));
        double[] energy = [.. density.Select((rho, i) =>
            grandPotential[i] + rho * (shortRange[i] - potential[i]) + charge[i] * (coulomb[i] + level + (crystalLevel ?? level)) / 2 + exchangeEnergy[i])];

        double Repulsion(Atom atom) => Site.Around(crystal, atom.Fractional, 10 * width).Skip(1).Sum(other =>
            atom.Ion.Valence * crystal.Atoms[other.Site.Basis].Ion.Valence * SpecialFunctions.Erfc(other.Arm.Length / (2 * width)) / other.Arm.Length);
        return (atom => space.Grid.PointVolume * partition.Sum(atom, energy) + Repulsion(crystal.Atoms[atom]) / 2, level);
    }
}
