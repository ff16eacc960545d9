using Dft.Numerics.Potentials;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Seed;

namespace Dft.Bench;

/// <summary>
/// The unknowns that high order, adaptivity and enrichment save. Each kind of mesh is refined step by step, until two in a row have
/// an energy within the bound, since one alone may by luck. It is charged for the coarsest from which the bound holds.
/// </summary>
internal static class SavingsBench
{
    /// <summary>Each step of refinement multiplies the elements' size by this.</summary>
    private const double Shrink = 0.85;

    public static Task Order()
    {
        var study = new Study
        {
            Crystal = new(4.42 * new Mat3(new(0, 1, 1), new(1, 0, 1), new(1, 1, 0)), [new(EmptyCore.For("Mg"), default)]),
            Smearing = 1 / Units.EvPerHartree,
            Method = Method.FiniteElement,
            Overrides = new() { KMesh = Int3.One },
        };
        double exact = UnitCellSolver.Solve(new(study.Crystal, Mat3.Identity, new Rules(study).Bloch() with { Grid = 24 * Int3.One })).FreeEnergy;
        var ladders = ((int[])[1, 2, 3, 4, 6]).ToDictionary(order => order, order =>
            Climb($"order {order}", study, exact, 2e-5, Sizes(order == 1 ? 0.3 : 6.5).Select(size => Mesh(study, new() { ElementOrder = order, ElementSize = size }))));
        foreach (double bound in (double[])[1e-4, 2e-5])
            Console.WriteLine($"fcc Mg at k = 0, to {1000 * bound:G1} mHa an atom: order 4 needs {(double)Needed(ladders[1], bound) / Needed(ladders[4], bound):N0} times fewer unknowns than order 1");
        return Task.CompletedTask;
    }

    public static Task Adaptivity()
    {
        Vec3[] corners = [new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1)];
        var phosphorus = GthTable.For("P");
        var study = Molecules.Of([.. corners.Select(corner => (phosphorus, 1.47 * corner))]);
        double exact = Molecules.Solve(study, Mesh(study, new() { ElementOrder = 8, ElementSize = 0.9 })).FreeEnergy;
        var graded = Sizes(2.4).Select(size => Mesh(study, new() { ElementOrder = 6, ElementSize = size }));
        FiniteElementSettings Uniform(FiniteElementSettings mesh, double size) => mesh with
        {
            Breaks = [.. mesh.Breaks.Select(ends => (int)((ends[^1] - ends[0]) * study.Crystal.Cell.A.Length / size) is var count
                ? Enumerable.Range(0, count + 1).Select(i => double.Lerp(ends[0], ends[^1], (double)i / count)).ToImmutableArray() : ends)],
        };
        double saving = (double)Needed(Climb("uniform", study, exact, 1e-4, graded.Zip(Sizes(2.4), Uniform)), 1e-4) / Needed(Climb("graded", study, exact, 1e-4, graded), 1e-4);
        Console.WriteLine($"a P4 cluster to 0.1 mHa an atom, at order 6: grading needs {saving:F1} times fewer unknowns");
        return Task.CompletedTask;
    }

    public static Task Enrichment()
    {
        var study = Molecules.Of((Ion.AllElectron("C", 6), default), (Ion.AllElectron("O", 8), new(0, 0, 2.13)));
        double exact = Molecules.Solve(study, Mesh(study, new() { ElementOrder = 8, ElementSize = 0.6 })).FreeEnergy;
        long Least(bool enriched, double coarsest) => ((int[])[4, 5]).Min(order => Needed(Climb($"{(enriched ? "enriched" : "plain")}, order {order}", study, exact, 1e-3,
            Sizes(order * coarsest).Select(size => Mesh(study, new() { ElementOrder = order, ElementSize = size, Enrichment = enriched }))), 1e-3));
        Console.WriteLine($"all-electron CO to 1 mHa an atom: enrichment needs {(double)Least(false, 0.04) / Least(true, 0.6):F1} times fewer unknowns");
        return Task.CompletedTask;
    }

    private static IEnumerable<double> Sizes(double coarsest) => Enumerable.Range(0, 30).Select(step => coarsest * Math.Pow(Shrink, step));

    private static FiniteElementSettings Mesh(Study study, Overrides given) => new MeshRule(study with { Overrides = given }).First();

    private static long Needed(List<(long Unknowns, double Error)> ladder, double bound) => ladder[ladder.FindLastIndex(rung => rung.Error > bound) + 1].Unknowns;

    private static List<(long Unknowns, double Error)> Climb(string name, Study study, double exact, double bound, IEnumerable<FiniteElementSettings> meshes)
    {
        List<(long Unknowns, double Error)> ladder = [];
        foreach (var mesh in meshes.DistinctBy(mesh => mesh.Unknowns).Where(mesh => mesh.Unknowns > 100))
        {
            var solution = Molecules.Solve(study, mesh);
            var (unknowns, atoms) = (mesh.Unknowns + solution.Mesh!.Enrichments, study.Crystal.Atoms.Length);
            double error = (solution.FreeEnergy - exact) / atoms;
            Console.WriteLine($"  {name}: {unknowns,10:N0} unknowns err by {1000 * error,9:F4} mHa an atom; the indicator has {1000 * solution.Mesh.Error / atoms:F4}");
            ladder.Add((unknowns, Math.Abs(error)));
            if (ladder.TakeLast(2).Count(rung => rung.Error <= bound) == 2) return ladder;
        }

        throw new InvalidOperationException($"No mesh of the kind \"{name}\" reached the bound.");
    }
}
