using Dft.Numerics.Energies;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The control variate of a level in which an <see cref="OnShellPotential"/> stands in for the projectors
/// (docs/method.md, "The ground state"). Its Hamiltonian is local, which makes a quadrature several times
/// cheaper. The projectors' energies and forces are then integrals over this level's density.
/// </summary>
internal sealed record OnShellControlVariate : ControlVariate
{
    public OnShellControlVariate(
        Predictor predictor,
        double fermiLevel,
        QuadratureLevel level,
        bool useSymmetry,
        SpectralBounds bounds,
        ControlVariate? above
    )
        : base(predictor, fermiLevel, level, useSymmetry, bounds, above) { }

    private OnShellPotential OnShell => Level.OnShell!;

    public override QuadratureQuery<Thermal> ProjectorEnergy(TrialHamiltonian trial)
    {
        Thermal Answer(ImmutableArray<Sample> samples)
        {
            double EnergyOf(int index) =>
                OnShell.EnergyOfChange(trial.Atoms, Level.Spread(Change(samples, index)));

            return new Thermal(EnergyOf(OccupationIndex), EnergyOf(OccupationBySmearingIndex));
        }

        return new QuadratureQuery<Thermal>(WorkAtEveryPoint(trial), Answer);
    }

    public override QuadratureQuery<Vec3[]> ProjectorForces(TrialHamiltonian trial, IReadOnlyList<int> atoms)
    {
        Vec3[] Answer(ImmutableArray<Sample> samples)
        {
            double[] perfectDensity = CellGrid.Tile(PerfectValues(OccupationIndex), Block.Repeat);
            double[] density = Fields.Add(perfectDensity, Level.Spread(Change(samples, OccupationIndex)));
            var forces = OnShell.Forces(trial.Atoms, density, atoms);
            var atRest = OnShell.ForcesOnSites(atoms.Select(atom => Block.Sites[atom]), perfectDensity);
            return [.. forces.Zip(atRest, (force, reference) => force - reference)];
        }

        return new QuadratureQuery<Vec3[]>(WorkAtEveryPoint(trial), Answer);
    }

    protected override PotentialField PotentialOfUnitCell() =>
        PotentialField.From(CellGrid.Counts, Level.CellPotential);

    protected override PotentialField PotentialOfBlock(TrialHamiltonian trial) =>
        PotentialField.From(BlockCounts, Fields.Add(Level.Restrict(trial.Potential), OnShell.InBlock(trial)));
}
