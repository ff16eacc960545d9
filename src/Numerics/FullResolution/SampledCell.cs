using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.FullResolution;

/// <summary>
/// Kohn-Sham theory for a periodic cell by a quadrature at every grid point, with no predictor and no taper
/// (the paper, §5). The free energy F = Σ ω + μN − ∫ ρV + E_interaction[ρ] is stationary in μ as well as in
/// V.
/// </summary>
internal sealed class SampledCell
{
    /// <summary>
    /// A crystal with a gap has no compressibility, so this share of a gas's is always added.
    /// </summary>
    private const double GasShare = 0.05;

    private readonly IWorkers workers;
    private readonly QuadratureSetup setup;
    private readonly double smearing;
    private readonly ImmutableArray<SymmetryOperation> group;
    private readonly Orbits orbits;
    private readonly NonlocalPotential nonlocal;

    public SampledCell(IWorkers workers, UnitCellProblem problem, QuadratureSetup setup)
    {
        this.workers = workers;
        this.setup = setup;
        smearing = problem.Settings.Smearing;
        group = problem.Symmetries();
        Crystal = problem.Crystal;
        Space = new FourierGrid(problem.Grid);
        Interaction = new Interaction(Space, Crystal, problem.Settings.Functional);
        Gas = new ElectronGas(Crystal.MeanDensity, smearing);
        orbits = new Orbits(Space.Grid.Counts, group);
        nonlocal = NonlocalPotential.Of(Crystal, Space.Grid);
    }

    public Crystal Crystal { get; }

    public FourierGrid Space { get; }

    public Interaction Interaction { get; }

    /// <summary>The uniform gas of the same mean density.</summary>
    public ElectronGas Gas { get; }

    public QuadratureSetup Setup => setup;

    public double Smearing => smearing;

    /// <summary>Samples the states of a potential at every point (the paper, §5.2).</summary>
    public Task<SampledState> Sample(SampledInput input)
    {
        var statistics = new FermiDirac(input.FermiLevel, smearing);
        Func<double, double>[] functions =
        [
            statistics.Occupation,
            statistics.Susceptibility,
            statistics.GrandPotential,
            statistics.Entropy,
        ];
        return Ask(setup, input, functions, AtEveryPoint(Measure.Diagonal), NeutralState);
    }

    /// <summary>The energy, force and strain derivative of each atom's projectors.</summary>
    public Task<ProjectorTerm[]> ProjectorTerms(SampledState state)
    {
        var counts = Space.Grid.Counts;
        List<int> owners = [];
        List<Probe> probes = [];
        foreach (var (index, atom) in nonlocal.Atoms.Index())
        {
            var nearest = counts.PointAt(counts.IndexOf(atom.Position.Round()));
            var offset = atom.Position.Remainder;
            for (int projector = 0; projector < nonlocal.Species[atom.Species].Count; projector++)
            {
                owners.Add(index);
                probes.Add(new Probe(nearest, Measure.ProjectorDerivatives, atom.Species, projector, offset));
            }
        }

        ProjectorTerm[] ByAtom(SampledInput _, ImmutableArray<Sample> samples)
        {
            var terms = owners
                .Zip(samples)
                .ToLookup(pair => pair.First, pair => ProjectorTerm.FromNumbers(pair.Second.Values));
            return
            [
                .. Enumerable.Range(0, Crystal.Atoms.Length).Select(atom => ProjectorTerm.Sum(terms[atom])),
            ];
        }

        // The box is wider by the projectors' radius, so their edges are as far from the walls as a point is.
        double radius = nonlocal.Species.Select(set => set.Radius).DefaultIfEmpty().Max();
        var wider = setup with { BoxHalfWidth = setup.BoxHalfWidth + radius };
        return Ask(wider, state.Neutral, [Occupation(state)], [.. probes], ByAtom);
    }

    public Thermal FreeEnergy(SampledState state)
    {
        double bandEnergy = state.GrandPotential + state.Input.FermiLevel * Crystal.Electrons;
        double doubleCounting = Space.Integrate(state.Density, state.Input.Potential);
        return new Thermal(bandEnergy - doubleCounting + Interaction.Energy(state.Density), -state.Entropy);
    }

    public Vec3[] Forces(SampledState state, ProjectorTerm[] projectors)
    {
        var local = Interaction.Forces(state.Density, [.. Enumerable.Range(0, Crystal.Atoms.Length)]);
        return SpaceGroup.Symmetrise(Crystal, group, Vec3.Add(local, projectors.Select(term => term.Force)));
    }

    /// <summary>
    /// Its kinetic part needs the density matrix along the stencil's arms (the paper, §5.4).
    /// </summary>
    public async Task<Mat3> Stress(SampledState state, ProjectorTerm[] projectors)
    {
        var probes = AtEveryPoint(Measure.Kinetic);
        var kinetic = await Ask(setup, state.Neutral, [Occupation(state)], probes, KineticStrainDerivative);
        var ofProjectors = ProjectorTerm.Sum(projectors).StrainDerivative;
        var total = kinetic + ofProjectors + Interaction.StrainDerivative(state.Density);
        return SpaceGroup.Symmetrise(Crystal.Cell, group, total) / Crystal.Volume;
    }

    /// <summary>
    /// Takes Newton's step in μ, δμ = (N − ∫ ρ) / ∫ ∂ρ/∂μ, which makes the density neutral.
    /// </summary>
    private SampledState NeutralState(SampledInput input, ImmutableArray<Sample> samples)
    {
        // A state holds two electrons.
        double pointVolume = Space.Grid.PointVolume;
        double[] Field(int function) =>
            orbits.Spread([.. samples.Select(sample => 2 / pointVolume * sample.Values[function])]);
        double Integral(double[] field) => pointVolume * Fields.Sum(field);

        double[] density = Field(0);
        double[] compressibility = Fields.Add(
            Field(1),
            density,
            GasShare * Gas.Response(0) / Crystal.MeanDensity
        );
        double shift = (Crystal.Electrons - Integral(density)) / Integral(compressibility);
        return new SampledState(
            input,
            Density: Fields.Add(density, compressibility, shift),
            FermiShift: shift,
            GrandPotential: Integral(Field(2)),
            Entropy: Integral(Field(3))
        );
    }

    private Mat3 KineticStrainDerivative(SampledInput input, ImmutableArray<Sample> samples)
    {
        var energyAlongLine = new double[samples[0].Values.Length];
        for (int orbit = 0; orbit < samples.Length; orbit++)
        {
            for (int line = 0; line < energyAlongLine.Length; line++)
                energyAlongLine[line] += 2 * orbits.Sizes[orbit] * samples[orbit].Values[line];
        }

        return setup.Stencil().StrainDerivative([.. energyAlongLine]);
    }

    private Func<double, double> Occupation(SampledState state) =>
        new FermiDirac(state.FermiLevel, smearing).Occupation;

    private ImmutableArray<Probe> AtEveryPoint(Measure measure) =>
        [.. orbits.Representatives.Select(point => new Probe(point, measure))];

    /// <summary>Has some functions of the input's Hamiltonian sampled, and interprets the samples.</summary>
    private Task<TAnswer> Ask<TAnswer>(
        QuadratureSetup quadrature,
        SampledInput input,
        Func<double, double>[] functions,
        ImmutableArray<Probe> probes,
        Func<SampledInput, ImmutableArray<Sample>, TAnswer> interpret
    )
    {
        var potential = PotentialField.From(Space.Grid.Counts, input.Potential) with { Nonlocal = nonlocal };

        // Twice the rule's degree, so that a Gauss rule sees the functions themselves at its nodes.
        int degree = 2 * (quadrature.Degree + 1);

        QuadratureQuery<TAnswer> Query(SpectralBounds bounds)
        {
            var series = functions.Select(function => ChebyshevSeries.Expand(function, bounds, degree));
            var work = new QuadratureWork(quadrature, [.. series], potential, probes);
            var bounded = input with { Bounds = bounds };
            return new QuadratureQuery<TAnswer>(work, samples => interpret(bounded, samples));
        }

        return workers.Answer(input.Bounds, Query);
    }
}
