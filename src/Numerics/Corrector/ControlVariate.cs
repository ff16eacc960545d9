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
internal abstract record ControlVariate
{
    // Where a sample holds each of the functions that are listed in Work.
    protected const int OccupationIndex = 0;
    protected const int OccupationBySmearingIndex = 1;
    private const int GrandPotentialIndex = 2;

    private const int ElectronsPerState = 2;

    /// <summary>
    /// The points of the unit cell, in sets that share one quadrature of the perfect crystal.
    /// </summary>
    private readonly Orbits cellOrbits;

    /// <summary>The tapered series of ω(ε), the grand potential of one state.</summary>
    private readonly ChebyshevSeries grandPotential;

    /// <summary>The tapered series of ∂ω/∂σ, which is minus the state's entropy.</summary>
    private readonly ChebyshevSeries grandPotentialBySmearing;

    /// <param name="predictor">The perfect crystal.</param>
    /// <param name="fermiLevel">That of the quadratures' occupations.</param>
    /// <param name="level">The grid and the box of the quadratures.</param>
    /// <param name="useSymmetry">Whether equivalent points of the unit cell share one quadrature.</param>
    /// <param name="bounds">They must hold the spectra of the perfect crystal and of every trial.</param>
    /// <param name="above">
    /// The finer level's control variate, if there is one. This one then measures only what that one's taper
    /// has lost, so the two answers add.
    /// </param>
    protected ControlVariate(
        Predictor predictor,
        double fermiLevel,
        QuadratureLevel level,
        bool useSymmetry,
        SpectralBounds bounds,
        ControlVariate? above
    )
    {
        Block = predictor.Block;
        Level = level;
        Bounds = bounds;

        ImmutableArray<SymmetryOperation> group = useSymmetry
            ? CellGrid.Symmetries(predictor.Block.Host.Deformed(CellGrid.Deformation))
            : [SymmetryOperation.Identity];
        cellOrbits = new Orbits(CellGrid.Counts, group);

        ChebyshevSeries Tapered(Func<double, double> exact, ChebyshevSeries? alreadyMeasured)
        {
            var missing = alreadyMeasured?.Missing(exact) ?? exact;
            return ChebyshevSeries.Tapered(missing, bounds, level.Setup.Degree);
        }

        var statistics = predictor.Settings.Broadening.At(fermiLevel);
        double MinusEntropy(double energy) => -statistics.Entropy(energy);
        grandPotential = Tapered(statistics.GrandPotential, above?.grandPotential);
        grandPotentialBySmearing = Tapered(MinusEntropy, above?.grandPotentialBySmearing);
    }

    public SpectralBounds Bounds { get; }

    /// <summary>
    /// The quadratures of the perfect crystal, X̃[Hᵖ]: one for each distinct point of the unit cell, and then
    /// the <see cref="FurtherCalibration"/>.
    /// </summary>
    public QuadratureWork Calibration
    {
        get
        {
            var pointProbes = cellOrbits.Representatives.Select(point => new Probe(point));
            return Work(PotentialOfUnitCell(), [.. pointProbes, .. FurtherCalibration]);
        }
    }

    /// <summary>The samples of the <see cref="Calibration"/>. Every method below needs them.</summary>
    public ImmutableArray<Sample> Perfect { get; init; }

    /// <summary>The mean of ρ̃[Hᵖ].</summary>
    public double MeanPerfectDensity => PerfectValues(OccupationIndex).Average();

    protected DefectBlock Block { get; }

    protected QuadratureLevel Level { get; }

    /// <summary>This level's grid of one unit cell.</summary>
    protected Grid CellGrid => Level.Setup.CellGrid;

    protected Int3 BlockCounts => CellGrid.Counts.Times(Block.Repeat);

    /// <summary>The probes of the perfect crystal that the projectors' energies and forces need.</summary>
    protected virtual ImmutableArray<Probe> FurtherCalibration => [];

    /// <summary>Turns ⟨x|f(H)|x⟩ at a grid point into a density.</summary>
    private double DensityScale => ElectronsPerState / CellGrid.PointVolume;

    /// <summary>ρ̃[H] − ρ̃[Hᵖ] at the sampling points, with the other fields of a response.</summary>
    public QuadratureQuery<Response> Density(TrialHamiltonian trial)
    {
        Response Answer(ImmutableArray<Sample> samples) =>
            ResponseOf(index => Level.Prolong(Change(samples, index)));

        return new QuadratureQuery<Response>(WorkAtEveryPoint(trial), Answer);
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
    public abstract QuadratureQuery<Thermal> ProjectorEnergy(TrialHamiltonian trial);

    /// <summary>
    /// The force on each listed atom through its projectors, less that on the host's atom at rest on the same
    /// site, if the site has one.
    /// </summary>
    public abstract QuadratureQuery<Vec3[]> ProjectorForces(TrialHamiltonian trial, IReadOnlyList<int> atoms);

    /// <summary>The perfect crystal's Hamiltonian, in one unit cell.</summary>
    protected abstract PotentialField PotentialOfUnitCell();

    /// <summary>A Hamiltonian of the block, on this level's grid.</summary>
    protected abstract PotentialField PotentialOfBlock(TrialHamiltonian trial);

    /// <summary>Builds a response from a function that gives the field for each index of a sample.</summary>
    private static Response ResponseOf(Func<int, double[]> fieldAt)
    {
        return new Response(
            fieldAt(OccupationIndex),
            fieldAt(OccupationBySmearingIndex),
            fieldAt(GrandPotentialIndex)
        );
    }

    /// <summary>
    /// X̃[H] − X̃[Hᵖ] at the level's points, for the function at one index of the samples.
    /// </summary>
    protected double[] Change(ImmutableArray<Sample> samples, int index)
    {
        double scale = DensityScale;
        var change = new double[Level.Points.Length];
        for (int p = 0; p < change.Length; p++)
        {
            // The perfect crystal is periodic, so any point of the block has its like in the unit cell.
            var perfect = Perfect[cellOrbits[CellGrid.Counts.IndexOf(Level.Points[p])]];
            change[p] = scale * (samples[p].Values[index] - perfect.Values[index]);
        }

        return change;
    }

    /// <summary>X̃[Hᵖ] on this level's grid of the unit cell, for the function at one index.</summary>
    protected double[] PerfectValues(int index)
    {
        double scale = DensityScale;
        var pointSamples = Perfect.Take(cellOrbits.Representatives.Length);
        return cellOrbits.Spread([.. pointSamples.Select(sample => scale * sample.Values[index])]);
    }

    protected QuadratureWork WorkAtEveryPoint(TrialHamiltonian trial) =>
        Work(trial, Level.Points.Select(point => new Probe(point)));

    /// <summary>
    /// The work of some probes in a Hamiltonian of the block. Their centres are wrapped into it.
    /// </summary>
    protected QuadratureWork Work(TrialHamiltonian trial, IEnumerable<Probe> probes)
    {
        var counts = BlockCounts;
        Probe Wrapped(Probe probe) => probe with { Centre = counts.PointAt(counts.IndexOf(probe.Centre)) };
        return Work(PotentialOfBlock(trial), [.. probes.Select(Wrapped)]);
    }

    /// <summary>X̃[Hᵖ] on the predictor's grid of the unit cell, for the function at one index.</summary>
    private double[] PerfectField(int index)
    {
        var values = PerfectValues(index);
        if (CellGrid == Block.CellGrid)
            return values;
        return new FourierGrid(Block.CellGrid).Resample(new FourierGrid(CellGrid), values);
    }

    private QuadratureWork Work(PotentialField potential, ImmutableArray<Probe> probes)
    {
        // The occupation is the derivative of the tapered ω, which keeps density and energy consistent.
        var occupation = grandPotential.Derivative();
        var occupationBySmearing = grandPotentialBySmearing.Derivative();
        ImmutableArray<ChebyshevSeries> functions = [occupation, occupationBySmearing, grandPotential];
        return new QuadratureWork(Level.Setup, functions, potential, probes);
    }
}
