using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Corrector;

/// <summary>
/// A local potential W that stands in for a block's projectors at the Fermi surface. It is the sum of each
/// atom's <see cref="OnShellForm"/>.
/// </summary>
internal sealed class OnShellPotential
{
    private readonly DefectBlock block;
    private readonly FourierGrid space;
    private readonly Dictionary<Ion, FormFactor> forms;

    /// <summary>W of the perfect block.</summary>
    private readonly AtomicField perfect;

    /// <param name="block">The block of cells and its defects.</param>
    /// <param name="cellGrid">The grid of one unit cell on which W is wanted.</param>
    public OnShellPotential(DefectBlock block, Grid cellGrid)
    {
        this.block = block;
        space = new FourierGrid(cellGrid.Repeated(block.Repeat));
        double fermiWavenumber = ElectronGas.FermiWavenumber(block.Perfect.MeanDensity);
        var species = block.Host.Species.Union(block.Defective.Species);
        forms = species.ToDictionary(ion => ion, ion => new OnShellForm(ion, fermiWavenumber).Transform());
        perfect = FieldOf(block.Perfect);
        InUnitCell = new AtomicField(new FourierGrid(cellGrid), block.DeformedHost, ion => forms[ion]).Values;
    }

    /// <summary>W of the perfect crystal, in one unit cell.</summary>
    public double[] InUnitCell { get; }

    /// <summary>Wᵖ + λΔW, over the block.</summary>
    public double[] InBlock(TrialHamiltonian trial) =>
        Fields.Add(perfect.Values, ChangeTo(trial.Atoms), trial.Coupling);

    /// <summary>∫ ρ ΔW, where ΔW is what turns the perfect block into some atoms.</summary>
    public double EnergyOfChange(Crystal atoms, double[] density) =>
        space.Integrate(density, ChangeTo(atoms));

    /// <summary>The force that a density exerts, through W, on some of the block's atoms.</summary>
    public Vec3[] Forces(Crystal atoms, double[] density, IReadOnlyList<int> listed) =>
        FieldOf(atoms).Forces(density, listed);

    /// <summary>The same for the host's atom at rest on each site. An interstitial site has none.</summary>
    public Vec3[] ForcesOnSites(IEnumerable<Site> sites, double[] periodicDensity)
    {
        // The perfect block lists the atoms of its first cell first.
        var inFirstCell = perfect.Forces(periodicDensity, [.. Enumerable.Range(0, block.Host.Atoms.Length)]);
        return [.. sites.Select(site => site.IsInterstitial ? default : inFirstCell[site.Basis])];
    }

    private double[] ChangeTo(Crystal atoms) => Fields.Subtract(FieldOf(atoms).Values, perfect.Values);

    private AtomicField FieldOf(Crystal atoms) => new(space, atoms, ion => forms[ion]);
}
