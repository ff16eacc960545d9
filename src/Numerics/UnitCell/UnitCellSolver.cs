using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Scf;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// Periodic Kohn-Sham theory by orbitals at k-points (the paper, §6.1). Mermin's free energy (§2.6) is
/// F = Σ ω(ε) + μN − ∫ ρV + E_interaction[ρ], with ω the grand potential of one state.
/// </summary>
internal sealed class UnitCellSolver
{
    private readonly UnitCellProblem problem;
    private readonly Crystal crystal;
    private readonly FourierGrid space;
    private readonly ImmutableArray<SymmetryOperation> group;
    private readonly Interaction interaction;
    private readonly BandStructure bands;

    /// <param name="problem">What to solve.</param>
    /// <param name="earlier">
    /// The solver of the same cell with its atoms nearby, if there is one. It gives up its orbitals.
    /// </param>
    public UnitCellSolver(UnitCellProblem problem, UnitCellSolver? earlier = null)
    {
        this.problem = problem;
        crystal = problem.Crystal;
        space = new FourierGrid(problem.Grid);
        group = problem.Symmetries();
        interaction = new Interaction(space, crystal, problem.Settings.Functional);
        bands = new BandStructure(space, crystal, problem.Settings, group, earlier?.bands);
    }

    /// <param name="problem">What to solve. The solution is a pure function of it.</param>
    /// <param name="onIteration">Told each iteration's number and residual.</param>
    public static UnitCellSolution Solve(UnitCellProblem problem, Action<int, double>? onIteration = null) =>
        new UnitCellSolver(problem).Solve(onIteration);

    /// <param name="onIteration">Told each iteration's number and residual.</param>
    public UnitCellSolution Solve(Action<int, double>? onIteration)
    {
        var map = new KPointMap(problem, space, interaction, bands);
        var loop = new ScfLoop(problem.Settings.Tolerance, problem.Settings.MaxIterations);
        return Solution(Synchronous.Result(loop.Converge(map, PulayMixer.Empty, onIteration)));
    }

    private UnitCellSolution Solution(ScfResult<KPointState> scf)
    {
        var (potential, density) = scf.State;
        var statistics = bands.Statistics;
        var projectorTerms = bands.ProjectorTerms(crystal, statistics.Occupation);
        var projectorForces = Symmetrised(Array.ConvertAll(projectorTerms, term => term.Force));
        int[] everyAtom = [.. Enumerable.Range(0, crystal.Atoms.Length)];
        var localForces = Symmetrised(interaction.Forces(density, everyAtom));
        return new UnitCellSolution
        {
            Converged = scf.Converged,
            Iterations = scf.Residuals.Length,
            Residuals = scf.Residuals,
            FreeEnergy = FreeEnergy(potential, density),
            Entropy = bands.Trace(statistics.Entropy),
            FermiLevel = statistics.FermiLevel,
            LowestLevel = bands.LowestLevel,
            Gap = bands.Gap,
            Forces = [.. Vec3.Add(projectorForces, localForces)],
            Stress = Stress(density, projectorTerms),
            Density = [.. density],
            Potential = [.. potential],
            Compressibility = [.. bands.Density(statistics.Susceptibility)],
            SmearingDerivative = [.. bands.Density(statistics.SmearingDerivative)],
            ProjectorForces = [.. projectorForces],
            ExchangedIonEnergies = [.. problem.ExchangedIons.Select(ProjectorEnergy)],
        };
    }

    private double FreeEnergy(double[] potential, double[] density)
    {
        var statistics = bands.Statistics;
        double bandEnergy =
            bands.Trace(statistics.GrandPotential) + statistics.FermiLevel * crystal.Electrons;
        double doubleCounting = space.Integrate(density, potential);
        return bandEnergy - doubleCounting + interaction.Energy(density);
    }

    /// <summary>The derivative of F by strain, over the volume.</summary>
    private Mat3 Stress(double[] density, ProjectorTerm[] projectorTerms)
    {
        var kinetic = bands.StrainDerivative();
        var nonlocal = ProjectorTerm.Sum(projectorTerms).StrainDerivative;
        var local = interaction.StrainDerivative(density);
        return SpaceGroup.Symmetrise(crystal.Cell, group, kinetic + nonlocal + local) / crystal.Volume;
    }

    /// <summary>
    /// The energy that an ion's projectors would have in these orbitals. The k-points are reduced by
    /// symmetry, so it is the mean over every image of the ion's place.
    /// </summary>
    private Thermal ProjectorEnergy(ExchangedIon exchanged)
    {
        var place = crystal.Atoms[exchanged.Atom].Fractional + exchanged.Offset;
        var images = SpaceGroup.Orbit(group, place).Select(image => new Atom(exchanged.Ion, image));
        var probes = crystal with { Atoms = [.. images] };

        double Trace(Func<double, double> filling) =>
            bands.ProjectorTerms(probes, filling).Average(term => term.Energy);

        return new Thermal(Trace(bands.Statistics.Occupation), Trace(bands.Statistics.SmearingDerivative));
    }

    private Vec3[] Symmetrised(Vec3[] forces) => SpaceGroup.Symmetrise(crystal, group, forces);
}
