using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FullResolution;

/// <summary>What an iteration starts from. The Fermi level is mixed along with the potential.</summary>
internal sealed record Guess(double[] Potential, double FermiLevel, SpectralBounds Bounds, PulayMixer Mixer);

/// <summary>What an iteration found: a neutral density and its Fermi level, Σ ω and S over all states, the residual, and the guess to try next.</summary>
internal sealed record Iterate(Guess Input, double[] Density, double FermiLevel, double GrandPotential, double Entropy, double Residual, Guess Next)
{
    /// <summary>The states that give the density. Forces and stress are not stationary, so they must be filled to this level and not to the guessed one.</summary>
    public Guess Neutral => Input with { FermiLevel = FermiLevel };
}

/// <summary>
/// Kohn-Sham for a periodic cell by a quadrature at every grid point, with no predictor and no taper (the paper's §5).
/// F = Σ ω + μN − ∫ ρV + E_interaction[ρ], which is stationary in μ as well as in V.
/// </summary>
internal sealed class SampledCell
{
    private readonly UnitCellProblem problem;
    private readonly QuadratureSetup setup;
    private readonly Crystal crystal;
    private readonly FourierGrid space;
    private readonly Interaction interaction;
    private readonly ElectronGas gas;
    private readonly double[] preconditioner;
    private readonly ImmutableArray<SymmetryOperation> group;
    private readonly Orbits orbits;
    private readonly NonlocalPotential nonlocal;

    public SampledCell(UnitCellProblem problem, QuadratureSetup setup)
    {
        (this.problem, this.setup, crystal, space, group) = (problem, setup, problem.Crystal, new(problem.Grid), problem.Symmetries());
        interaction = new(space, crystal, problem.Settings.Functional);
        gas = new(crystal.MeanDensity, problem.Settings.Smearing);
        preconditioner = gas.Preconditioner(space.Wavenumbers);
        preconditioner[0] = 1;
        orbits = new(space.Grid.Counts, group);
        nonlocal = NonlocalPotential.Of(crystal, space.Grid);
    }

    public Crystal Crystal => crystal;

    public int DistinctPoints => orbits.Representatives.Length;

    public int SymmetryOperations => group.Length;

    /// <summary>The ions' potential as a uniform gas would screen it, and that gas's Fermi level.</summary>
    public Guess FirstGuess()
    {
        var potential = space.Transform.Convolve(interaction.Potential([.. Enumerable.Repeat(crystal.MeanDensity, space.Grid.Size)]), preconditioner);
        double bottom = Fields.Sum(potential) / potential.Length;
        return new(potential, bottom + gas.FermiLevel, SpectralBounds.For(setup, bottom - 0.1, potential.Max()), PulayMixer.Empty);
    }

    public QuadratureQuery<Iterate> Iteration(Guess guess)
    {
        var statistics = new FermiDirac(guess.FermiLevel, problem.Settings.Smearing);
        return new(Work(setup, guess, [statistics.Occupation, statistics.Susceptibility, statistics.GrandPotential, statistics.Entropy], Everywhere(Measure.Diagonal)), samples =>
        {
            double[] Field(int f) => orbits.Spread([.. samples.Select(sample => 2 / space.Grid.PointVolume * sample.Values[f])]);
            double Total(double[] field) => space.Grid.PointVolume * Fields.Sum(field);

            // Newton's step in μ makes the density neutral. A gap has no compressibility, so a little of the gas's is added.
            var (found, compressibility) = (Field(0), Field(1));
            compressibility = Fields.Add(compressibility, found, 0.05 * gas.Response(0) / crystal.MeanDensity);
            double shift = (crystal.Electrons - Total(found)) / Total(compressibility), trusted = Math.Max(0.1, problem.Settings.Smearing);
            var density = Fields.Add(found, compressibility, shift);
            var step = space.Transform.Convolve(Fields.Subtract(interaction.Potential(density), guess.Potential), preconditioner);

            // Scaled, the Fermi level counts in the mixer as a shift of the whole potential would.
            double scale = Math.Sqrt(step.Length);
            var mixer = guess.Mixer.With([.. guess.Potential, scale * guess.FermiLevel], [.. step, scale * Math.Clamp(shift, -trusted, trusted)]);
            var next = mixer.NextInput();
            return new(
                guess, density, guess.FermiLevel + shift, Total(Field(2)), Total(Field(3)),
                double.Hypot(Fields.RootMeanSquare(step), shift), new(next[..^1], next[^1] / scale, guess.Bounds, mixer));
        });
    }

    /// <summary>What each atom's projectors give. Their boxes are wider by their own radius, so that their edges are as far from the walls as a point is.</summary>
    public QuadratureQuery<ProjectorTerm[]> Projectors(Guess guess)
    {
        var probes = nonlocal.Atoms.SelectMany((atom, a) => Enumerable.Range(0, nonlocal.Species[atom.Species].Count).Select(p => (Atom: a, Probe: new Probe(
            space.Grid.Counts.PointAt(space.Grid.Counts.IndexOf(atom.Position.Round())), Measure.ProjectorDerivatives, atom.Species, p, atom.Position.Remainder)))).ToArray();
        var wider = setup with { BoxHalfWidth = setup.BoxHalfWidth + nonlocal.Species.Select(set => set.Radius).DefaultIfEmpty().Max() };
        return new(Work(wider, guess, [Occupation(guess)], probes.Select(item => item.Probe)), samples =>
        {
            var terms = probes.Zip(samples).ToLookup(pair => pair.First.Atom, pair => ProjectorTerm.FromNumbers(pair.Second.Values));
            return [.. crystal.Atoms.Select((_, a) => ProjectorTerm.Sum(terms[a]))];
        });
    }

    /// <summary>The kinetic energy's derivative by strain, before symmetrisation, from the density matrix along the stencil's arms (§5.4).</summary>
    public QuadratureQuery<Mat3> KineticStrainDerivative(Guess guess) => new(Work(setup, guess, [Occupation(guess)], Everywhere(Measure.Kinetic)), samples =>
        setup.Stencil().StrainDerivative([.. samples[0].Values.Select((_, line) => samples.Select((sample, orbit) => 2 * orbits.Sizes[orbit] * sample.Values[line]).Sum())]));

    public Vec3[] Forces(Iterate state, ProjectorTerm[] projectors) => SpaceGroup.Symmetrise(
        crystal, group, Vec3.Add(interaction.Forces(state.Density, [.. Enumerable.Range(0, crystal.Atoms.Length)]), projectors.Select(term => term.Force)));

    public Mat3 Stress(Iterate state, ProjectorTerm[] projectors, Mat3 kinetic) =>
        SpaceGroup.Symmetrise(crystal.Cell, group, kinetic + ProjectorTerm.Sum(projectors).StrainDerivative + interaction.StrainDerivative(state.Density)) / crystal.Volume;

    public Thermal FreeEnergy(Iterate state) => new(
        state.GrandPotential + state.Input.FermiLevel * crystal.Electrons - space.Integrate(state.Density, state.Input.Potential) + interaction.Energy(state.Density), -state.Entropy);

    private Func<double, double> Occupation(Guess guess) => new FermiDirac(guess.FermiLevel, problem.Settings.Smearing).Occupation;

    private IEnumerable<Probe> Everywhere(Measure measure) => orbits.Representatives.Select(point => new Probe(point, measure));

    /// <summary>The series go to twice the rule's degree, so that a Gauss rule sees the functions themselves at its nodes.</summary>
    private QuadratureWork Work(QuadratureSetup quadrature, Guess guess, Func<double, double>[] functions, IEnumerable<Probe> probes) => new(
        quadrature, [.. functions.Select(function => ChebyshevSeries.Expand(function, guess.Bounds, 2 * (quadrature.Degree + 1)))],
        PotentialField.From(space.Grid.Counts, guess.Potential) with { Nonlocal = nonlocal }, [.. probes]);
}
