using System.Collections.Concurrent;
using Dft.Numerics.Energies;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// The self-consistent ground state of a free atom with all its electrons. It is neutral and spherical, and
/// has no spin. Without relativity, its orbitals enrich the finite elements (the paper, §4.4). With it, they
/// are what a pseudopotential must reproduce.
/// </summary>
internal sealed class RadialAtom
{
    private const int HighestN = 8;
    private const int HighestL = 3;

    /// <summary>The loop ends when the root mean square of the weighted residual is below this.</summary>
    private const double Tolerance = 1e-8;

    private const int MostIterations = 200;

    /// <summary>The fraction of the residual that a step of the mixer takes.</summary>
    private const double MixingFraction = 0.3;

    /// <summary>The first so many iterations mix linearly, without Pulay's history.</summary>
    private const int LinearMixingIterations = 6;

    /// <summary>After that, the history is cleared once in so many iterations.</summary>
    private const int RestartPeriod = 40;

    /// <summary>Each atom is solved once in a process.</summary>
    private static readonly ConcurrentDictionary<(int Charge, Functional), Lazy<RadialAtom>> Solved = new();

    private readonly RadialEquations equations;
    private readonly double[] screening;

    private RadialAtom(
        RadialEquations equations,
        double[] screening,
        ImmutableArray<Shell> shells,
        double energy
    )
    {
        this.equations = equations;
        this.screening = screening;
        Shells = shells;
        Energy = energy;
    }

    /// <summary>The shells, in the order of their occupations.</summary>
    public ImmutableArray<Shell> Shells { get; }

    /// <summary>The total energy.</summary>
    public double Energy { get; }

    /// <summary>The radius at which the orbitals vanish.</summary>
    public double Wall => equations.Mesh.Wall;

    /// <summary>The atom without relativity, filled by Madelung's rule.</summary>
    public static RadialAtom Of(int charge, Functional functional)
    {
        var unsolved = new Lazy<RadialAtom>(() =>
            Solve(charge, functional, Configuration(charge), isRelativistic: false)
        );
        return Solved.GetOrAdd((charge, functional), unsolved).Value;
    }

    /// <summary>The scalar-relativistic atom, with occupations that add up to its charge.</summary>
    public static RadialAtom Relativistic(int charge, Functional functional, Occupation[] occupations) =>
        Solve(charge, functional, occupations, isRelativistic: true);

    /// <summary>R of the wave that the atom scatters at an energy, in any normalisation.</summary>
    public RadialFunction ScatteredWave(int l, double energy)
    {
        var mesh = equations.Mesh;
        return mesh.RadialPart(equations.Hamiltonian(l, screening, mesh).RegularSolution(energy));
    }

    /// <summary>The levels of the atom's potential inside a hard sphere, with its electrons frozen.</summary>
    /// <param name="leastRadius">The sphere is a little larger than this.</param>
    /// <returns>Its radius, and the level for each l and number of radial nodes.</returns>
    public (double Radius, Func<int, int, double> Level) InSphere(double leastRadius)
    {
        var mesh = equations.Mesh.CutBeyond(leastRadius);
        double Level(int l, int radialNodes) =>
            equations.Hamiltonian(l, screening, mesh).BoundState(radialNodes, guess: 0).Level;

        return (mesh.Wall, Level);
    }

    /// <summary>
    /// An atom's occupied shells, in the order of filling. The outermost p shell is included even if it is
    /// empty, since it is the first to polarise.
    /// </summary>
    public static Occupation[] Configuration(int charge)
    {
        List<Occupation> shells = [];
        int remaining = charge;
        foreach (var (n, l) in MadelungOrder())
        {
            int capacity = 2 * (2 * l + 1);
            int electrons = Math.Min(remaining, capacity);
            bool isPShellOfOccupiedPeriod = l == 1 && shells.Exists(shell => shell.N == n);
            if (electrons > 0 || isPShellOfOccupiedPeriod)
                shells.Add(new Occupation(n, l, electrons));

            remaining -= electrons;
        }

        return [.. shells];
    }

    /// <summary>Madelung's rule: shells fill in the order of n + l, and then of n.</summary>
    private static IEnumerable<(int N, int L)> MadelungOrder()
    {
        List<(int N, int L)> shells = [];
        for (int n = 1; n <= HighestN; n++)
        {
            for (int l = 0; l <= Math.Min(n - 1, HighestL); l++)
                shells.Add((n, l));
        }

        return shells.OrderBy(shell => shell.N + shell.L).ThenBy(shell => shell.N);
    }

    /// <summary>
    /// The self-consistency loop, which mixes the screening of the nucleus by Pulay's method.
    /// </summary>
    private static RadialAtom Solve(
        int charge,
        Functional functional,
        Occupation[] occupations,
        bool isRelativistic
    )
    {
        var equations = new RadialEquations(charge, functional, isRelativistic);
        var levels = new double[occupations.Length];
        double[] screening = equations.InitialScreening();
        double[] weights = equations.MixingWeights();
        var mixer = PulayMixer.Empty;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            var states = FindStates(equations, occupations, screening, guesses: levels);
            levels = Array.ConvertAll(states, state => state.Level);
            var (output, energy) = equations.ScreeningOf(states, screening);
            double[] residual = Fields.Multiply(Fields.Subtract(output, screening), weights);
            if (Fields.RootMeanSquare(residual) < Tolerance)
                return new RadialAtom(equations, screening, ToShells(equations, occupations, states), energy);

            if (iteration < LinearMixingIterations || iteration % RestartPeriod == 0)
                mixer = PulayMixer.Empty;

            mixer = mixer.With(Fields.Multiply(screening, weights), Fields.Scale(residual, MixingFraction));
            screening = Fields.Divide(mixer.NextInput(), weights);
        }

        throw new CalculationException(
            $"the free atom of charge {charge} did not converge; use a pseudopotential for it"
        );
    }

    /// <summary>The state of each shell in a fixed screening.</summary>
    private static RadialEquations.State[] FindStates(
        RadialEquations equations,
        Occupation[] occupations,
        double[] screening,
        double[] guesses
    )
    {
        RadialEquations.State StateOf(Occupation shell, double guess)
        {
            var hamiltonian = equations.Hamiltonian(shell.L, screening, equations.Mesh);
            var (level, p) = hamiltonian.BoundState(radialNodes: shell.N - shell.L - 1, guess);
            return new RadialEquations.State(shell.Electrons, level, p);
        }

        return [.. occupations.Zip(guesses, StateOf)];
    }

    private static ImmutableArray<Shell> ToShells(
        RadialEquations equations,
        Occupation[] occupations,
        RadialEquations.State[] states
    )
    {
        // The core is everything that fills before the s shell of the atom's own period.
        int period = occupations.Max(shell => shell.N);
        int firstValenceShell = Array.FindIndex(occupations, shell => shell.N == period);

        var shells = new Shell[occupations.Length];
        for (int i = 0; i < shells.Length; i++)
        {
            var (n, l, electrons) = occupations[i];
            bool isCore = i < firstValenceShell;
            var radial = equations.Mesh.RadialPart(states[i].P);
            shells[i] = new Shell(n, l, electrons, isCore, states[i].Level, radial);
        }

        return [.. shells];
    }

    /// <summary>The number of electrons in the shell with the quantum numbers n and l.</summary>
    public readonly record struct Occupation(int N, int L, double Electrons);
}
