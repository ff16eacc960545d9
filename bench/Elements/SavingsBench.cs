using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;
using Dft.Seed;

namespace Dft.Bench.Elements;

/// <summary>
/// The unknowns that high order, adaptivity and enrichment save at equal accuracy. Each kind of mesh is
/// charged by its <see cref="RefinementSeries"/>. Bounds are in hartree an atom, and lengths in bohr.
/// </summary>
internal static class SavingsBench
{
    /// <summary>Each step of refinement multiplies the elements' size by this.</summary>
    private const double Shrink = 0.85;

    private const int MostSteps = 30;

    /// <summary>Spectral elements against linear ones (the paper, §4.1), for fcc Mg at k = 0.</summary>
    public static void Order()
    {
        const double LooseBound = 1e-4;
        const double TightBound = 2e-5;
        var fcc = new Mat3(new Vec3(0, 1, 1), new Vec3(1, 0, 1), new Vec3(1, 1, 0));
        var crystal = new Crystal(4.42 * fcc, [new Atom(EmptyCore.For("Mg"), default)]);
        var model = new Model(crystal, Smearing: 1 / Units.EvPerHartree)
        {
            Overrides = new Overrides { KMesh = Int3.One },
        };
        var fineGrid = KPointRule.Settings(model) with { Grid = 24 * Int3.One };
        double exact = UnitCellSolver.Solve(new UnitCellProblem(crystal, Mat3.Identity, fineGrid)).FreeEnergy;

        var magnesium = new MeshedSystem(model, IsMolecule: false);
        int[] orders = [1, 2, 3, 4, 6];
        Dictionary<int, RefinementSeries> byOrder = [];
        foreach (int order in orders)
        {
            var meshes = Sizes(coarsest: order == 1 ? 0.3 : 6.5).Select(size => magnesium.Mesh(order, size));
            byOrder[order] = RefinementSeries.Measure($"order {order}", magnesium, meshes, exact, TightBound);
        }

        double[] bounds = [LooseBound, TightBound];
        foreach (double bound in bounds)
        {
            double saving = (double)byOrder[1].UnknownsFor(bound) / byOrder[4].UnknownsFor(bound);
            Console.WriteLine(
                $"fcc Mg at k = 0, to {1000 * bound:G1} mHa an atom: "
                    + $"order 4 needs {saving:N0} times fewer unknowns than order 1"
            );
        }
    }

    /// <summary>A graded mesh against equal elements (the paper, §4.2), for P₄.</summary>
    public static void Adaptivity()
    {
        const double Bound = 1e-4;
        var cluster = MeshedSystem.Molecule(MeshedSystem.Tetrahedron(GthTable.For("P"), halfEdge: 1.47));
        double exact = cluster.Solve(cluster.Mesh(order: 8, size: 0.9)).FreeEnergy;
        double frameEdge = cluster.Model.Crystal.Cell.A.Length;

        FiniteElementSettings Graded(double size) => cluster.Mesh(order: 6, size);

        FiniteElementSettings Uniform(double size)
        {
            var graded = Graded(size);
            var breaks = graded.Breaks.Select(alongAxis => EquallySpaced(alongAxis, frameEdge, size));
            return graded with { Breaks = [.. breaks] };
        }

        long Unknowns(string kind, Func<double, FiniteElementSettings> meshOfSize)
        {
            var meshes = Sizes(coarsest: 2.4).Select(meshOfSize);
            return RefinementSeries.Measure(kind, cluster, meshes, exact, Bound).UnknownsFor(Bound);
        }

        double saving = (double)Unknowns("uniform", Uniform) / Unknowns("graded", Graded);
        Console.WriteLine(
            $"a P4 cluster to 0.1 mHa an atom, at order 6: grading needs {saving:F1} times fewer unknowns"
        );
    }

    /// <summary>A basis with atomic orbitals against one without (the paper, §4.4), for CO.</summary>
    public static void Enrichment()
    {
        const double Bound = 1e-3;
        var carbon = MeshedSystem.AtomAt(Ion.AllElectron("C", 6), default);
        var oxygen = MeshedSystem.AtomAt(Ion.AllElectron("O", 8), new Vec3(0, 0, 2.13));
        var molecule = MeshedSystem.Molecule([carbon, oxygen]);
        double exact = molecule.Solve(molecule.Mesh(order: 8, size: 0.6)).FreeEnergy;

        long Unknowns(int order, bool enriched)
        {
            string kind = $"{(enriched ? "enriched" : "plain")}, order {order}";
            double coarsest = order * (enriched ? 0.6 : 0.04);
            var meshes = Sizes(coarsest).Select(size => molecule.Mesh(order, size, enriched));
            return RefinementSeries.Measure(kind, molecule, meshes, exact, Bound).UnknownsFor(Bound);
        }

        long AtBetterOrder(bool enriched) => Math.Min(Unknowns(4, enriched), Unknowns(5, enriched));

        double saving = (double)AtBetterOrder(enriched: false) / AtBetterOrder(enriched: true);
        Console.WriteLine(
            $"all-electron CO to 1 mHa an atom: enrichment needs {saving:F1} times fewer unknowns"
        );
    }

    private static IEnumerable<double> Sizes(double coarsest) =>
        Enumerable.Range(0, MostSteps).Select(step => coarsest * Math.Pow(Shrink, step));

    /// <summary>Divides the span of a mesh's axis into equal elements of at least a given size.</summary>
    /// <param name="breaks">The faces of the mesh's elements, in units of the frame's edge.</param>
    /// <param name="frameEdge">In bohr.</param>
    /// <param name="size">In bohr.</param>
    private static ImmutableArray<double> EquallySpaced(
        ImmutableArray<double> breaks,
        double frameEdge,
        double size
    )
    {
        int elements = (int)((breaks[^1] - breaks[0]) * frameEdge / size);
        double Face(int face) => double.Lerp(breaks[0], breaks[^1], (double)face / elements);

        return [.. Enumerable.Range(0, elements + 1).Select(Face)];
    }
}
