using Dft.Actors.Hosting;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;
using Dft.Numerics.Studies;
using Dft.Seed;

namespace Dft.Tests.Support;

/// <summary>Crystals and studies that the tests share. The hot, coarse ones keep them quick.</summary>
internal static class Models
{
    public const double Ev = 1 / Units.EvPerHartree;
    public const double MevPerAngstrom = 1e-3 / Units.EvPerAngstromPerAtomicUnit;
    public const double GPa = 1 / Units.GPaPerAtomicUnit;

    public static Ion Mg { get; } = EmptyCore.For("Mg");

    public static Ion Al { get; } = EmptyCore.For("Al");

    /// <summary>A made-up divalent ion with s, p and d projectors and a Gaussian core, soft enough for a coarse grid.</summary>
    public static Ion Soft { get; } = WithCore(new Gth(2, 1.1, [-0.4], [new(1.0, [[0.9, -0.1], [0.2]]), new(1.05, [[0.3]]), new(1.0, [[-0.15]])]).ToIon("Mg"));

    public static Crystal HcpMg { get; } = StandardLattice.Hcp.Build(Mg, 6.175, 10.068);

    /// <summary>Face-centred magnesium in its one-atom cell.</summary>
    public static Crystal FccMg { get; } = new(4.42 * new Mat3(new(0, 1, 1), new(1, 0, 1), new(1, 1, 0)), [new(Mg, default)]);

    /// <summary>Two species in a cell without symmetry.</summary>
    public static Crystal Triclinic { get; } = new(new(new(6.1, 0.3, -0.2), new(1.1, 5.9, 0.4), new(-0.7, 0.9, 7.2)), [new(Mg, new(0.03, 0.01, -0.02)), new(Al, new(0.47, 0.55, 0.52))]);

    public static Crystal NonlocalAlloy { get; } = Triclinic with { Atoms = [Triclinic.Atoms[0] with { Ion = Soft }, Triclinic.Atoms[1]] };

    public static PointDefect Vacancy { get; } = new(default, null);

    /// <summary>A vacancy in hot hcp magnesium, embedded, on a coarse grid.</summary>
    public static Study HotVacancy { get; } = new()
    {
        Crystal = HcpMg,
        Smearing = 2 * Ev,
        Method = Method.Gauss,
        Accuracy = Accuracy.Draft with { Box = 1.1 },
        Atoms = 2000,
        Defects = [Vacancy],
        Overrides = new() { Grid = new(6, 6, 10), StencilOrder = 6 },
    };

    /// <summary>A cold molecule at draft accuracy, from Cartesian positions.</summary>
    public static Study Molecule(params (Ion Ion, Vec3 Position)[] atoms) => new()
    {
        Crystal = new(1024 * Mat3.Identity, [.. atoms.Select(atom => new Atom(atom.Ion, atom.Position / 1024))]),
        Isolated = true,
        Smearing = 0.02 * Ev,
        Method = Method.FiniteElement,
        Accuracy = Accuracy.Draft,
    };

    /// <summary>Runs a study through the actors, as the program does, and requires that it converge.</summary>
    public static async Task<Findings> Solve(Study study, int threads = 2)
    {
        var outcome = (await Run.Studies([study], new() { Threads = threads }, TestContext.Current.CancellationToken))!;
        Assert.Null(outcome.Findings[0].Failure);
        return outcome.Findings[0];
    }

    public static double[] Noise(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
    }

    /// <summary>The slope of a function at zero, by central differences.</summary>
    public static double Slope(Func<double, double> function, double step) => (function(step) - function(-step)) / (2 * step);

    private static Ion WithCore(Ion ion) => new(ion.Symbol, ion.Local) { Projectors = ion.Projectors, Core = FormFactor.FromShortRangePart(0, q => 0.4 * Math.Exp(-0.5 * q * q)) };
}
