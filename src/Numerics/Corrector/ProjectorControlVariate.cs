using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The control variate of a level whose Hamiltonian has the ions' own projectors. A projector's energy and
/// force come from a quadrature that starts on it (docs/method.md, "Projectors").
/// </summary>
internal sealed record ProjectorControlVariate : ControlVariate
{
    private readonly ProjectorProbes projectors;

    public ProjectorControlVariate(
        Predictor predictor,
        double fermiLevel,
        QuadratureLevel level,
        bool useSymmetry,
        SpectralBounds bounds,
        ControlVariate? above
    )
        : base(predictor, fermiLevel, level, useSymmetry, bounds, above)
    {
        projectors = new ProjectorProbes(predictor.Block, CellGrid);
    }

    protected override ImmutableArray<Probe> FurtherCalibration => projectors.Calibration;

    public override QuadratureQuery<Thermal> ProjectorEnergy(TrialHamiltonian trial)
    {
        var exchanged = new List<ExchangedProjector>();
        foreach (var (ion, site, sign) in Block.Exchanges)
        {
            foreach (var probe in projectors.On(ion, site, Measure.ProjectorEnergy))
                exchanged.Add(new ExchangedProjector(probe, site, sign));
        }

        Thermal Answer(ImmutableArray<Sample> samples)
        {
            Thermal energy = default;
            foreach (var (projector, sample) in exchanged.Zip(samples))
            {
                var perfect = InPerfectCrystal(projector.Probe, projector.Site);
                energy += projector.Sign * (EnergyIn(sample) - EnergyIn(perfect));
            }

            return energy;
        }

        var probes = exchanged.Select(projector => projector.Probe);
        return new QuadratureQuery<Thermal>(Work(trial, probes), Answer);
    }

    public override QuadratureQuery<Vec3[]> ProjectorForces(TrialHamiltonian trial, IReadOnlyList<int> atoms)
    {
        Probe[][] probes = [.. atoms.Select(atom => ForceProbes(trial, atom))];

        Vec3[] Answer(ImmutableArray<Sample> samples)
        {
            var forces = new Vec3[atoms.Count];
            int firstSample = 0;
            for (int i = 0; i < forces.Length; i++)
            {
                var force = ForceIn(samples.Slice(firstSample, probes[i].Length));
                forces[i] = force - ForceInPerfectCrystal(Block.Sites[atoms[i]]);
                firstSample += probes[i].Length;
            }

            return forces;
        }

        return new QuadratureQuery<Vec3[]>(Work(trial, probes.SelectMany(ofAtom => ofAtom)), Answer);
    }

    protected override PotentialField PotentialOfUnitCell() =>
        PotentialField.From(CellGrid.Counts, Level.CellPotential) with
        {
            Nonlocal = projectors.PotentialOfUnitCell(),
        };

    protected override PotentialField PotentialOfBlock(TrialHamiltonian trial) =>
        PotentialField.From(BlockCounts, Level.Restrict(trial.Potential)) with
        {
            Nonlocal = projectors.PotentialOfBlock(trial),
        };

    private static Thermal EnergyIn(Sample sample)
    {
        return new Thermal(sample.Values[OccupationIndex], sample.Values[OccupationBySmearingIndex]);
    }

    private static Vec3 ForceIn(IEnumerable<Sample> samples)
    {
        return ProjectorTerm.Sum(samples.Select(sample => ProjectorTerm.FromNumbers(sample.Values))).Force;
    }

    private Probe[] ForceProbes(TrialHamiltonian trial, int atom)
    {
        var (ion, position) = trial.Atoms.Atoms[atom];
        var displacement = (position - Block.Defective.Atoms[atom].Fractional).Times(Block.Repeat);
        var site = Block.Sites[atom];
        return projectors.On(ion, site, Measure.ProjectorDerivatives, displacement, Block.Slips[atom]);
    }

    private Vec3 ForceInPerfectCrystal(Site site)
    {
        if (site.IsInterstitial)
            return default;

        var hostIon = Block.Host.Atoms[site.Basis].Ion;
        var probes = projectors.On(hostIon, site, Measure.ProjectorDerivatives);
        return ForceIn(probes.Select(probe => InPerfectCrystal(probe, site)));
    }

    /// <summary>The calibration's sample for the probe of a projector that sits on a site.</summary>
    private Sample InPerfectCrystal(Probe probe, Site site)
    {
        var inUnitCell = probe with { Centre = probe.Centre - site.Cell.Times(CellGrid.Counts) };
        var projectorSamples = Perfect[^projectors.Calibration.Length..];
        IEnumerable<(Probe Probe, Sample Sample)> calibrated = projectors.Calibration.Zip(projectorSamples);
        return calibrated.First(pair => pair.Probe == inUnitCell).Sample;
    }

    /// <summary>
    /// A projector of an ion that a defect adds (sign 1) or takes away (sign −1) at a site.
    /// </summary>
    private readonly record struct ExchangedProjector(Probe Probe, Site Site, int Sign);
}
