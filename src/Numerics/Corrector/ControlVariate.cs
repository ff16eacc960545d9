using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>
/// A control variate is a similar problem with a known answer. It is solved by the same approximate method as
/// the real problem, so that the method's error can be subtracted. Here it is the perfect crystal. Any
/// quantity X of a Hamiltonian H is measured as
/// <code>
/// X = Xᵖ + X̃[H] − X̃[Hᵖ]
/// </code>
/// where Xᵖ is the perfect crystal's exact k-point value, and X̃ is the spectral quadrature (the paper,
/// §5.3). The quadrature errs because it cuts H to a box, and because it tapers the Chebyshev series of the
/// Fermi function, that is, fades its high degrees to zero. Both errors cancel in the difference, and the
/// perfect crystal comes out exact (docs/method.md, "The control variate").
/// </summary>
/// <remarks>
/// This type gives the difference X̃[H] − X̃[Hᵖ] on one <see cref="QuadratureLevel"/>. It runs no quadrature
/// itself: each method returns the work to be done, and a function that turns the samples into the answer.
/// First run the <see cref="Calibration"/>, and put its samples in <see cref="Perfect"/>.
/// </remarks>
internal sealed record ControlVariate
{
    private const int ElectronsPerState = 2;

    // Where a sample holds each of the functions that are listed in Work.
    private const int OccupationIndex = 0;
    private const int OccupationBySmearingIndex = 1;
    private const int GrandPotentialIndex = 2;

    private readonly Predictor predictor;
    private readonly QuadratureLevel level;
    private readonly ProjectorProbes projectors;

    /// <summary>
    /// The points of the unit cell, in sets that share one quadrature of the perfect crystal.
    /// </summary>
    private readonly Orbits cellOrbits;

    /// <summary>The tapered series of ω(ε), the grand potential of one state.</summary>
    private readonly ChebyshevSeries grandPotential;

    /// <summary>The tapered series of ∂ω/∂σ, which is minus the state's entropy.</summary>
    private readonly ChebyshevSeries grandPotentialBySmearing;

    /// <param name="predictor">The perfect crystal.</param>
    /// <param name="level">The grid and the box of the quadratures.</param>
    /// <param name="useSymmetry">Whether equivalent points of the unit cell share one quadrature.</param>
    /// <param name="bounds">They must hold the spectra of the perfect crystal and of every trial.</param>
    /// <param name="above">
    /// The finer level's control variate, if there is one. This one then measures only what that one's taper
    /// has lost, so the two answers add.
    /// </param>
    public ControlVariate(
        Predictor predictor,
        QuadratureLevel level,
        bool useSymmetry,
        SpectralBounds bounds,
        ControlVariate? above
    )
    {
        this.predictor = predictor;
        this.level = level;
        Bounds = bounds;

        ImmutableArray<SymmetryOperation> group = useSymmetry
            ? CellGrid.Symmetries(predictor.Block.Host.Deformed(CellGrid.Deformation))
            : [SymmetryOperation.Identity];
        cellOrbits = new Orbits(CellGrid.Counts, group);
        projectors = new ProjectorProbes(predictor.Block, CellGrid);

        ChebyshevSeries Tapered(Func<double, double> exact, ChebyshevSeries? alreadyMeasured)
        {
            var missing = alreadyMeasured?.Missing(exact) ?? exact;
            return ChebyshevSeries.Tapered(missing, bounds, level.Setup.Degree);
        }

        var statistics = predictor.Statistics;
        double MinusEntropy(double energy) => -statistics.Entropy(energy);
        grandPotential = Tapered(statistics.GrandPotential, above?.grandPotential);
        grandPotentialBySmearing = Tapered(MinusEntropy, above?.grandPotentialBySmearing);
    }

    public SpectralBounds Bounds { get; }

    /// <summary>
    /// The quadratures of the perfect crystal, X̃[Hᵖ]: one for each distinct point of the unit cell, and then
    /// one for each projector.
    /// </summary>
    public QuadratureWork Calibration
    {
        get
        {
            var local = PotentialField.From(CellGrid.Counts, level.CellPotential);
            var potential = local with { Nonlocal = projectors.PotentialOfUnitCell() };
            var pointProbes = cellOrbits.Representatives.Select(point => new Probe(point));
            return Work(potential, [.. pointProbes, .. projectors.Calibration]);
        }
    }

    /// <summary>The samples of the <see cref="Calibration"/>. Every method below needs them.</summary>
    public ImmutableArray<Sample> Perfect { get; init; }

    /// <summary>This level's grid of one unit cell.</summary>
    private Grid CellGrid => level.Setup.CellGrid;

    /// <summary>Turns ⟨x|f(H)|x⟩ at a grid point into a density.</summary>
    private double DensityScale => ElectronsPerState / CellGrid.PointVolume;

    /// <summary>ρ̃[H] − ρ̃[Hᵖ] at the sampling points, with the other fields of a response.</summary>
    public QuadratureQuery<Response> Density(TrialHamiltonian trial)
    {
        var probes = level.Points.Select(point => new Probe(point));
        Response Answer(ImmutableArray<Sample> samples) => ResponseOf(index => Change(samples, index));
        return new QuadratureQuery<Response>(Work(trial, probes), Answer);
    }

    /// <summary>
    /// ρ̃[Hᵖ] and the quadrature's other fields for the perfect crystal, on the predictor's grid of the unit
    /// cell. The calibration has found them already, so the work has no probes.
    /// </summary>
    public QuadratureQuery<Response> TaperedCrystal()
    {
        var noWork = Calibration with { Probes = [] };
        return new QuadratureQuery<Response>(noWork, _ => ResponseOf(PerfectField));
    }

    /// <summary>
    /// The energy of the projectors that the defects add, less that of those that they take away. Each is
    /// measured from its energy with the perfect crystal's orbitals.
    /// </summary>
    public QuadratureQuery<Thermal> ProjectorEnergy(TrialHamiltonian trial)
    {
        var exchanged = new List<ExchangedProjector>();
        foreach (var (ion, site, sign) in predictor.Block.Exchanges)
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

    /// <summary>
    /// The force on each listed atom through its projectors, less that on the host's atom at rest on the same
    /// site, if the site has one.
    /// </summary>
    public QuadratureQuery<Vec3[]> ProjectorForces(TrialHamiltonian trial, IReadOnlyList<int> atoms)
    {
        Probe[][] probes = [.. atoms.Select(atom => ForceProbes(trial, atom))];

        Vec3[] Answer(ImmutableArray<Sample> samples)
        {
            var forces = new Vec3[atoms.Count];
            int firstSample = 0;
            for (int i = 0; i < forces.Length; i++)
            {
                var force = ForceIn(samples.Slice(firstSample, probes[i].Length));
                forces[i] = force - ForceInPerfectCrystal(predictor.Block.Sites[atoms[i]]);
                firstSample += probes[i].Length;
            }

            return forces;
        }

        return new QuadratureQuery<Vec3[]>(Work(trial, probes.SelectMany(ofAtom => ofAtom)), Answer);
    }

    /// <summary>Builds a response from a function that gives the field for each index of a sample.</summary>
    private static Response ResponseOf(Func<int, double[]> fieldAt)
    {
        return new Response(
            fieldAt(OccupationIndex),
            fieldAt(OccupationBySmearingIndex),
            fieldAt(GrandPotentialIndex)
        );
    }

    private static Thermal EnergyIn(Sample sample)
    {
        return new Thermal(sample.Values[OccupationIndex], sample.Values[OccupationBySmearingIndex]);
    }

    private static Vec3 ForceIn(IEnumerable<Sample> samples)
    {
        return ProjectorTerm.Sum(samples.Select(sample => ProjectorTerm.FromNumbers(sample.Values))).Force;
    }

    /// <summary>
    /// X̃[H] − X̃[Hᵖ] at the sampling points, for the function at one index of the samples.
    /// </summary>
    private double[] Change(ImmutableArray<Sample> samples, int index)
    {
        double scale = DensityScale;
        var change = new double[level.Points.Length];
        for (int p = 0; p < change.Length; p++)
        {
            // The perfect crystal is periodic, so any point of the block has its like in the unit cell.
            var perfect = Perfect[cellOrbits[CellGrid.Counts.IndexOf(level.Points[p])]];
            change[p] = scale * (samples[p].Values[index] - perfect.Values[index]);
        }

        return level.Prolong(change);
    }

    /// <summary>X̃[Hᵖ] on the predictor's grid of the unit cell, for the function at one index.</summary>
    private double[] PerfectField(int index)
    {
        double scale = DensityScale;
        var pointSamples = Perfect.Take(cellOrbits.Representatives.Length);
        var values = cellOrbits.Spread([.. pointSamples.Select(sample => scale * sample.Values[index])]);

        var fineGrid = predictor.Block.CellGrid;
        if (CellGrid == fineGrid)
            return values;
        return new FourierGrid(fineGrid).Resample(new FourierGrid(CellGrid), values);
    }

    private Probe[] ForceProbes(TrialHamiltonian trial, int atom)
    {
        var block = predictor.Block;
        var (ion, position) = trial.Atoms.Atoms[atom];
        var displacement = (position - block.Defective.Atoms[atom].Fractional).Times(block.Repeat);
        var site = block.Sites[atom];
        return projectors.On(ion, site, Measure.ProjectorDerivatives, displacement, block.Slips[atom]);
    }

    private Vec3 ForceInPerfectCrystal(Site site)
    {
        if (site.IsInterstitial)
            return default;

        var hostIon = predictor.Block.Host.Atoms[site.Basis].Ion;
        var probes = projectors.On(hostIon, site, Measure.ProjectorDerivatives);
        return ForceIn(probes.Select(probe => InPerfectCrystal(probe, site)));
    }

    /// <summary>The calibration's sample for the probe of a projector that sits on a site.</summary>
    private Sample InPerfectCrystal(Probe probe, Site site)
    {
        var inUnitCell = probe with { Centre = probe.Centre - site.Cell.Times(CellGrid.Counts) };
        var projectorSamples = Perfect.Skip(cellOrbits.Representatives.Length);
        IEnumerable<(Probe Probe, Sample Sample)> calibrated = projectors.Calibration.Zip(projectorSamples);
        return calibrated.First(pair => pair.Probe == inUnitCell).Sample;
    }

    /// <summary>
    /// The work of some probes in a Hamiltonian of the block. Their centres are wrapped into it.
    /// </summary>
    private QuadratureWork Work(TrialHamiltonian trial, IEnumerable<Probe> probes)
    {
        var counts = CellGrid.Counts.Times(predictor.Block.Repeat);
        var local = PotentialField.From(counts, level.Restrict(trial.Potential));
        var potential = local with { Nonlocal = projectors.PotentialOfBlock(trial) };
        Probe Wrapped(Probe probe) => probe with { Centre = counts.PointAt(counts.IndexOf(probe.Centre)) };
        return Work(potential, [.. probes.Select(Wrapped)]);
    }

    private QuadratureWork Work(PotentialField potential, ImmutableArray<Probe> probes)
    {
        // The occupation is the derivative of the tapered ω, which keeps density and energy consistent.
        var occupation = grandPotential.Derivative();
        var occupationBySmearing = grandPotentialBySmearing.Derivative();
        ImmutableArray<ChebyshevSeries> functions = [occupation, occupationBySmearing, grandPotential];
        return new QuadratureWork(level.Setup, functions, potential, probes);
    }

    /// <summary>
    /// A projector of an ion that a defect adds (sign 1) or takes away (sign −1) at a site.
    /// </summary>
    private readonly record struct ExchangedProjector(Probe Probe, Site Site, int Sign);
}
