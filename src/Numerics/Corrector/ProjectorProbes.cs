using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The non-local projectors of a block's ions, on one grid (docs/method.md, "Projectors"). They appear twice
/// in a quadrature: as a part of the Hamiltonian, and as the start vector of a <see cref="Probe"/> that
/// measures one projector's energy or force.
/// </summary>
internal sealed class ProjectorProbes
{
    private readonly DefectBlock block;
    private readonly Int3 cellCounts;

    /// <summary>The ions that have projectors, in the order of <see cref="projectorSets"/>.</summary>
    private readonly List<Ion> species;
    private readonly ImmutableArray<ProjectorSet> projectorSets;

    public ProjectorProbes(DefectBlock block, Grid cellGrid)
    {
        this.block = block;
        cellCounts = cellGrid.Counts;
        species = [.. block.Host.Species.Union(block.Defective.Species).Where(ion => ion.IsNonlocal)];
        projectorSets = [.. species.Select(ion => ProjectorSet.For(ion, cellGrid))];
        Calibration = CalibrationProbes();
    }

    /// <summary>
    /// The probes of the perfect unit cell that the block's are measured from: the energies of the ions that
    /// the defects exchange, and the forces on the host's atoms.
    /// </summary>
    public ImmutableArray<Probe> Calibration { get; }

    /// <summary>The projectors of an ion that has some.</summary>
    public ProjectorSet SetOf(Ion ion) => projectorSets[species.IndexOf(ion)];

    /// <summary>The non-local potential of the perfect crystal.</summary>
    public NonlocalPotential PotentialOfUnitCell()
    {
        return PotentialOf(WeightedAtom.All(block.Host.Atoms, 1), cellCounts);
    }

    /// <summary>The non-local potential of a Hamiltonian of the block, at its coupling λ.</summary>
    public NonlocalPotential PotentialOfBlock(TrialHamiltonian trial)
    {
        if (projectorSets.IsEmpty)
            return NonlocalPotential.None;

        var unchanged = trial.Atoms.Atoms.Intersect(block.Perfect.Atoms);
        List<WeightedAtom> atoms = [.. WeightedAtom.All(unchanged, 1)];
        foreach (var change in block.ChangesTo(trial.Atoms))
        {
            bool isAdded = change.Weight > 0;
            atoms.Add(change with { Weight = isAdded ? trial.Coupling : 1 - trial.Coupling });
        }

        return PotentialOf(atoms, cellCounts.Times(block.Repeat));
    }

    /// <summary>One probe for each of an ion's projectors. A local ion has none.</summary>
    /// <param name="ion">The ion.</param>
    /// <param name="site">Its site.</param>
    /// <param name="measure">What the probes are to find.</param>
    /// <param name="displacement">From the site to the ion, in units of the cell's vectors.</param>
    /// <param name="slip">
    /// The site's Cartesian slip. The quadrature's box is centred on the grid point nearest the slipped site,
    /// and stays there however the ion is displaced.
    /// </param>
    public Probe[] On(Ion ion, Site site, Measure measure, Vec3 displacement = default, Vec3 slip = default)
    {
        int speciesIndex = species.IndexOf(ion);
        if (speciesIndex < 0)
            return [];

        // These are in grid steps.
        var siteInCell = (block.Host.Atoms[site.Basis].Fractional + site.Offset).Times(cellCounts);
        var slipInSteps = (slip * block.Host.Cell.Inverse).Times(cellCounts);
        var centreInCell = (siteInCell + slipInSteps).Round();
        var centre = site.Cell.Times(cellCounts) + centreInCell;
        var ionFromCentre = siteInCell - centreInCell + displacement.Times(cellCounts);

        var probes = new Probe[projectorSets[speciesIndex].Count];
        for (int projector = 0; projector < probes.Length; projector++)
            probes[projector] = new Probe(centre, measure, speciesIndex, projector, ionFromCentre);
        return probes;
    }

    private ImmutableArray<Probe> CalibrationProbes()
    {
        var energies = new List<Probe>();
        foreach (var (ion, site, _) in block.Exchanges)
            energies.AddRange(On(ion, site with { Cell = default }, Measure.ProjectorEnergy));

        var forces = new List<Probe>();
        foreach (var (basis, atom) in block.Host.Atoms.Index())
            forces.AddRange(On(atom.Ion, new Site(Cell: default, basis), Measure.ProjectorDerivatives));

        return [.. energies.Distinct(), .. forces];
    }

    /// <summary>The projectors of some atoms in a periodic cell with these counts of grid points.</summary>
    private NonlocalPotential PotentialOf(IEnumerable<WeightedAtom> atoms, Int3 counts)
    {
        if (projectorSets.IsEmpty)
            return NonlocalPotential.None;

        var scatterers = new List<NonlocalAtom>();
        foreach (var (atom, weight) in atoms)
        {
            if (atom.Ion.IsNonlocal && weight != 0)
            {
                var positionInSteps = atom.Fractional.Times(counts);
                scatterers.Add(new NonlocalAtom(species.IndexOf(atom.Ion), positionInSteps, weight));
            }
        }

        return new NonlocalPotential(projectorSets, [.. scatterers]);
    }
}
