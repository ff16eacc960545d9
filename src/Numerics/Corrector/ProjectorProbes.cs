using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>The projectors of a block's ions on one grid: as parts of its Hamiltonians, and as the start vectors of quadratures.</summary>
internal sealed class ProjectorProbes
{
    private readonly DefectCell block;
    private readonly Int3 counts;
    private readonly List<Ion> species;
    private readonly ImmutableArray<ProjectorSet> sets;

    public ProjectorProbes(DefectCell block, Grid cellGrid)
    {
        (this.block, counts) = (block, cellGrid.Counts);
        species = [.. block.Host.Species.Concat(block.Defective.Species).Distinct().Where(ion => ion.IsNonlocal)];
        sets = [.. species.Select(ion => ProjectorSet.For(ion, cellGrid))];
        Calibration = [
            .. block.Exchanges.SelectMany(change => On(change.Ion, change.Site with { Cell = default }, default, Measure.ProjectorEnergy)).Distinct(),
            .. block.Host.Atoms.SelectMany((atom, basis) => On(atom.Ion, new(default, basis), default, Measure.ProjectorDerivatives))];
    }

    /// <summary>The probes of the unit cell that those of the block are measured against.</summary>
    public ImmutableArray<Probe> Calibration { get; }

    public NonlocalPotential Cell => Potential(block.Host.Atoms.Select(atom => (atom, 1.0)), counts);

    public NonlocalPotential Block(TrialHamiltonian trial) => sets.IsEmpty ? NonlocalPotential.None : Potential(
        trial.Atoms.Atoms.Intersect(block.Perfect.Atoms).Select(atom => (atom, 1.0))
            .Concat(block.ChangesTo(trial.Atoms).Select(change => (change.Atom, change.Sign > 0 ? trial.Coupling : 1 - trial.Coupling))),
        counts.Times(block.Repeat));

    /// <summary>One for each projector of an ion, displaced from a site by a vector in units of the cell. The box stays where a Cartesian slip puts the site.</summary>
    public IEnumerable<Probe> On(Ion ion, Site site, Vec3 displacement, Measure measure, Vec3 slip = default)
    {
        var (kind, inCell) = (species.IndexOf(ion), (block.Host.Atoms[site.Basis].Fractional + site.Offset).Times(counts));
        var centre = (inCell + (slip * block.Host.Cell.Inverse).Times(counts)).Round();
        return Enumerable.Range(0, kind < 0 ? 0 : sets[kind].Count).Select(p => new Probe(site.Cell.Times(counts) + centre, measure, kind, p, inCell - centre + displacement.Times(counts)));
    }

    private NonlocalPotential Potential(IEnumerable<(Atom Atom, double Weight)> atoms, Int3 extent) => sets.IsEmpty ? NonlocalPotential.None : new(
        sets, [.. atoms.Where(item => item.Atom.Ion.IsNonlocal && item.Weight != 0).Select(item => new Scatterer(species.IndexOf(item.Atom.Ion), item.Atom.Fractional.Times(extent), item.Weight))]);
}
