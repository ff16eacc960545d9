using Dft.Actors.Hosting;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.OnFiniteElements;
using Dft.Numerics.Problems.PointDefects;
using Dft.Seed;

namespace Dft.Tests.Support;

/// <summary>Crystals and problems that the tests share. The hot, coarse ones keep them quick.</summary>
internal static class Models
{
    // Multiply by one of these to go from its unit to atomic units.
    public const double Ev = 1 / Units.EvPerHartree;
    public const double MevPerAngstrom = 1e-3 / Units.EvPerAngstromPerAtomicUnit;
    public const double GPa = 1 / Units.GPaPerAtomicUnit;

    /// <summary>The side, in bohr, of the cube that is the frame for a molecule's positions.</summary>
    private const double MoleculeFrame = 1024;

    public static Ion Mg { get; } = EmptyCore.For("Mg");

    public static Ion Al { get; } = EmptyCore.For("Al");

    /// <summary>
    /// A made-up divalent ion with s, p and d projectors and a Gaussian core, soft enough for a coarse grid.
    /// </summary>
    public static Ion Soft { get; } = MakeSoftIon();

    public static Crystal HcpMg { get; } = StandardLattice.Hcp.Build(Mg, 6.175, 10.068);

    /// <summary>Face-centred magnesium in its one-atom cell.</summary>
    public static Crystal FccMg { get; } =
        new(
            4.42 * new Mat3(new Vec3(0, 1, 1), new Vec3(1, 0, 1), new Vec3(1, 1, 0)),
            [new Atom(Mg, default)]
        );

    /// <summary>Two species in a cell without symmetry.</summary>
    public static Crystal Triclinic { get; } =
        new(
            new Mat3(new Vec3(6.1, 0.3, -0.2), new Vec3(1.1, 5.9, 0.4), new Vec3(-0.7, 0.9, 7.2)),
            [new Atom(Mg, new Vec3(0.03, 0.01, -0.02)), new Atom(Al, new Vec3(0.47, 0.55, 0.52))]
        );

    /// <summary>The same with the <see cref="Soft"/> ion in place of magnesium.</summary>
    public static Crystal NonlocalAlloy { get; } =
        Triclinic with
        {
            Atoms = [Triclinic.Atoms[0] with { Ion = Soft }, Triclinic.Atoms[1]],
        };

    /// <summary>A vacancy in place of the first atom of the cell at the origin.</summary>
    public static PointDefect Vacancy { get; } = new(Site: default, Solute: null);

    /// <summary>A vacancy in hot hcp magnesium, embedded, on a coarse grid.</summary>
    public static EmbeddedDefectProblem HotVacancy { get; } = new(HotMagnesium(), [Vacancy], Atoms: 2000);

    /// <summary>A cold molecule at draft accuracy, from Cartesian positions.</summary>
    public static MoleculeProblem Molecule(params (Ion Ion, Vec3 Position)[] atoms)
    {
        var inFrame = atoms.Select(atom => new Atom(atom.Ion, atom.Position / MoleculeFrame));
        var frame = new Crystal(MoleculeFrame * Mat3.Identity, [.. inFrame]);
        return new MoleculeProblem(new Model(frame, Smearing: 0.02 * Ev) { Accuracy = Accuracy.Draft });
    }

    /// <summary>Runs a problem through the actors, as the program does. It must converge.</summary>
    public static async Task<Outcome> Solve(Problem problem, int threads = 2)
    {
        var outcomes = await SolveAll([problem], new RunOptions { Threads = threads });
        return outcomes[0];
    }

    /// <summary>The same, for a test that needs only the result.</summary>
    public static async Task<TResult> Solve<TResult>(Problem problem)
        where TResult : Result
    {
        var outcome = await Solve(problem);
        return outcome.ResultAs<TResult>();
    }

    /// <summary>Runs problems as one job, by default on two threads. All must converge.</summary>
    public static async Task<ImmutableArray<Outcome>> SolveAll(
        IReadOnlyList<Problem> problems,
        RunOptions? options = null
    )
    {
        options ??= new RunOptions { Threads = 2 };
        var job = await Run.Problems(problems, options, TestContext.Current.CancellationToken);
        Assert.NotNull(job);
        Assert.All(job.Runs, outcome => Assert.Null(outcome.Failure));
        return job.Runs;
    }

    /// <summary>The result of a run, which must be of this kind.</summary>
    public static TResult ResultAs<TResult>(this Outcome outcome)
        where TResult : Result
    {
        return Assert.IsType<TResult>(outcome.Result, exactMatch: false);
    }

    /// <summary>Repeatable random numbers between −½ and ½.</summary>
    public static double[] Noise(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
    }

    /// <summary>The slope of a function at zero, by central differences.</summary>
    public static double Slope(Func<double, double> function, double step)
    {
        return (function(step) - function(-step)) / (2 * step);
    }

    private static Model HotMagnesium()
    {
        return new Model(HcpMg, Smearing: 2 * Ev)
        {
            Accuracy = Accuracy.Draft with { Box = 1.1 },
            Overrides = new Overrides { Grid = new Int3(6, 6, 10), StencilOrder = 6 },
        };
    }

    private static Ion MakeSoftIon()
    {
        var s = new GthChannel(
            Radius: 1.0,
            Coupling:
            [
                [0.9, -0.1],
                [0.2],
            ]
        );
        var p = new GthChannel(
            Radius: 1.05,
            Coupling:
            [
                [0.3],
            ]
        );
        var d = new GthChannel(
            Radius: 1.0,
            Coupling:
            [
                [-0.15],
            ]
        );
        var ion = new Gth(Valence: 2, Radius: 1.1, Coefficients: [-0.4], Channels: [s, p, d]).ToIon("Mg");
        var core = FormFactor.FromShortRangePart(0, q => 0.4 * Math.Exp(-0.5 * q * q));
        return new Ion(ion.Symbol, ion.Local) { Projectors = ion.Projectors, Core = core };
    }
}
