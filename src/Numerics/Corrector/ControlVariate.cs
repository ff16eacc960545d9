using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>The Hamiltonian with a local potential, whose projectors have gone a share of the way from the perfect block's to these atoms'.</summary>
internal sealed record TrialHamiltonian(double[] Potential, Crystal Atoms, double Coupling = 1);

/// <summary>ρ − ρᵖ at the sampling points, its derivative by the smearing, and the like change in the states' grand potential per volume.</summary>
internal sealed record Response(double[] Density, double[] SmearingDerivative, double[] GrandPotential)
{
    public static Response Of(Func<int, double[]> field) => new(field(0), field(1), field(2));

    public static Response operator +(Response a, Response b) => new(Fields.Add(a.Density, b.Density), Fields.Add(a.SmearingDerivative, b.SmearingDerivative), Fields.Add(a.GrandPotential, b.GrandPotential));
}

/// <summary>
/// Measures each quantity as X = Xᵖ + X̃[H] − X̃[Hᵖ], where X̃ is the quadrature and Xᵖ the exact k-point value; this class gives
/// the difference, on one <see cref="QuadratureLevel"/>. The errors of the box and of the taper cancel in it, and the perfect crystal
/// comes out exact. Each question comes as a pair: the work, and what its samples mean.
/// </summary>
internal sealed record ControlVariate
{
    private readonly Predictor predictor;
    private readonly QuadratureLevel level;
    private readonly Orbits cellOrbits;
    private readonly ProjectorProbes projectors;

    /// <param name="predictor">The perfect crystal.</param>
    /// <param name="level">Where the quadratures are made.</param>
    /// <param name="useSymmetry">Whether equivalent points of the unit cell share one.</param>
    /// <param name="bounds">They must hold the spectra of the perfect crystal and of every trial.</param>
    /// <param name="above">The level, if any, that this one completes: it takes what that one's taper has lost.</param>
    public ControlVariate(Predictor predictor, QuadratureLevel level, bool useSymmetry, SpectralBounds bounds, ControlVariate? above)
    {
        (this.predictor, this.level, Bounds) = (predictor, level, bounds);
        var (grid, statistics) = (level.Setup.CellGrid, predictor.Statistics);
        cellOrbits = new(grid.Counts, useSymmetry ? grid.Symmetries(predictor.Cell.Host.Deformed(grid.Deformation)) : [SymmetryOperation.Identity]);
        projectors = new(predictor.Cell, grid);
        Func<double, double>[] exact = [statistics.GrandPotential, energy => -statistics.Entropy(energy)];
        GrandPotentials = [.. exact.Select((function, f) => ChebyshevSeries.Tapered(above?.GrandPotentials[f].Missing(function) ?? function, bounds, level.Setup.Degree))];
    }

    public SpectralBounds Bounds { get; }

    /// <summary>The quadratures of the perfect crystal, whose samples <see cref="Perfect"/> must hold before any question is asked.</summary>
    public QuadratureWork Calibration => Work(
        PotentialField.From(level.Setup.CellGrid.Counts, level.CellPotential) with { Nonlocal = projectors.Cell },
        [.. cellOrbits.Representatives.Select(point => new Probe(point)), .. projectors.Calibration]);

    public ImmutableArray<Sample> Perfect { get; init; }

    /// <summary>ω and ∂ω/∂σ. The occupations are their derivatives by energy, which keeps density and energy consistent.</summary>
    private ImmutableArray<ChebyshevSeries> GrandPotentials { get; }

    private IEnumerable<(Probe, Sample)> PerfectProjectors => projectors.Calibration.Zip(Perfect.Skip(cellOrbits.Representatives.Length));

    public QuadratureQuery<Response> Density(TrialHamiltonian trial) => new(Work(trial, level.Points.Select(point => new Probe(point))), samples =>
    {
        // A state holds two electrons.
        var grid = level.Setup.CellGrid;
        double[] Change(int f) => level.Prolong([.. level.Points.Select((point, p) => 2 / grid.PointVolume * (samples[p].Values[f] - Perfect[cellOrbits[grid.Counts.IndexOf(point)]].Values[f]))]);
        return Response.Of(Change);
    });

    /// <summary>The quadrature's own fields for the perfect crystal, on the predictor's grid of the unit cell. They need no more work.</summary>
    public QuadratureQuery<Response> TaperedCrystal() => new(Calibration with { Probes = [] }, _ => Response.Of(f =>
    {
        var (own, fine) = (level.Setup.CellGrid, predictor.Cell.CellGrid);
        var values = cellOrbits.Spread([.. Perfect.Take(cellOrbits.Representatives.Length).Select(sample => 2 / own.PointVolume * sample.Values[f])]);
        return own == fine ? values : new FourierGrid(fine).Resample(new(own), values);
    }));

    /// <summary>The energy of the projectors that the defects add, less that of those that they take away.</summary>
    public QuadratureQuery<Thermal> ProjectorEnergy(TrialHamiltonian trial)
    {
        var changes = predictor.Cell.Exchanges.Where(change => change.Ion.IsNonlocal).ToArray();
        var probes = changes.SelectMany(change => projectors.On(change.Ion, change.Site, default, Measure.ProjectorEnergy).Select(probe => (change, probe))).ToArray();
        return new(Work(trial, probes.Select(item => item.probe)), samples => Thermal.Sum(probes.Zip(samples, (item, sample) =>
        {
            var perfect = InPerfectCrystal(item.probe, item.change.Site);
            return item.change.Sign * new Thermal(sample.Values[0] - perfect.Values[0], sample.Values[1] - perfect.Values[1]);
        })));
    }

    /// <summary>The force through its projectors on each of some atoms, less that on the host's atom at rest on the same site, if there is one.</summary>
    public QuadratureQuery<Vec3[]> ProjectorForces(TrialHamiltonian trial, IReadOnlyList<int> atoms)
    {
        var cell = predictor.Cell;
        static Vec3 Force(IEnumerable<Sample> samples) => ProjectorTerm.Sum(samples.Select(sample => ProjectorTerm.FromNumbers(sample.Values))).Force;
        Probe[][] probes = [.. atoms.Select(a => projectors.On(
            trial.Atoms.Atoms[a].Ion, cell.Sites[a], (trial.Atoms.Atoms[a].Fractional - cell.Defective.Atoms[a].Fractional).Times(cell.Repeat), Measure.ProjectorDerivatives, cell.Slips[a]).ToArray())];
        return new(Work(trial, probes.SelectMany(own => own)), samples => [.. atoms.Select((a, i) =>
            Force(samples.Skip(probes.Take(i).Sum(own => own.Length)).Take(probes[i].Length))
            - Force(cell.Sites[a].IsInterstitial ? [] : projectors.On(cell.Host.Atoms[cell.Sites[a].Basis].Ion, cell.Sites[a], default, Measure.ProjectorDerivatives).Select(probe => InPerfectCrystal(probe, cell.Sites[a]))))]);
    }

    private Sample InPerfectCrystal(Probe probe, Site site) => PerfectProjectors.First(pair => pair.Item1 == (probe with { Centre = probe.Centre - site.Cell.Times(level.Setup.CellGrid.Counts) })).Item2;

    private QuadratureWork Work(TrialHamiltonian trial, IEnumerable<Probe> probes)
    {
        var counts = level.Setup.CellGrid.Counts.Times(predictor.Cell.Repeat);
        return Work(
            PotentialField.From(counts, level.Restrict(trial.Potential)) with { Nonlocal = projectors.Block(trial) },
            [.. probes.Select(probe => probe with { Centre = counts.PointAt(counts.IndexOf(probe.Centre)) })]);
    }

    private QuadratureWork Work(PotentialField potential, ImmutableArray<Probe> probes) => new(level.Setup, [.. GrandPotentials.Select(series => series.Derivative()), GrandPotentials[0]], potential, probes);
}
