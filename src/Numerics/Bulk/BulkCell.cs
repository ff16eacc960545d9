using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.Relaxations;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Bulk;

/// <summary>The calculation of a perfect crystal at its far-field strain, with converged k-points.</summary>
/// <param name="Element">The calculation. Its k-mesh is replaced by each of the next in turn.</param>
/// <param name="KMeshes">The k-meshes to try, coarsest first.</param>
internal sealed record BulkCell(ElementProblem Element, ImmutableArray<Int3> KMeshes)
{
    /// <summary>Two k-meshes agree if their free energies per atom do to this, about 0.3 meV.</summary>
    private const double MeshAgreement = 1e-5;

    public UnitCellSettings Settings => Element.Cell.Settings;

    /// <summary>The basis of a perfect crystal shuffles only if the job relaxes it or strains it.</summary>
    public static bool Shuffles(Model model, bool relax) => relax || model.Strain != default;

    /// <param name="model">The crystal.</param>
    /// <param name="settings">Those of its solver.</param>
    /// <param name="kMeshes">The k-meshes to try, coarsest first.</param>
    /// <param name="relax">Whether the job relaxes its atoms.</param>
    public static BulkCell For(
        Model model,
        UnitCellSettings settings,
        ImmutableArray<Int3> kMeshes,
        bool relax
    )
    {
        var relaxer = Relaxer.For(model, isMolecule: settings.FiniteElements is { Isolated: true });
        double tolerance = Shuffles(model, relax) ? relaxer.ForceTolerance / 2 : double.PositiveInfinity;
        var cell = new UnitCellProblem(model.Crystal, model.Deformation, settings);
        return new BulkCell(new ElementProblem(cell, tolerance, relaxer.MaxSteps), kMeshes);
    }

    /// <summary>By the k-point solver, on a grid that also holds some solutes.</summary>
    public static BulkCell ByKPoints(Model model, bool relax, params IEnumerable<Ion> solutes) =>
        For(model, KPointRule.Settings(model, solutes), KMeshRule.For(model).Sequence(), relax);

    /// <summary>As the predictor of some defects, which add and remove these ions.</summary>
    public static BulkCell AsPredictor(
        CorrectorRule rule,
        bool relax,
        params ImmutableArray<ExchangedIon> exchangedIons
    )
    {
        var bulk = For(rule.Model, rule.PredictorSettings(), rule.PredictorKMeshes(), relax);
        var cell = bulk.Element.Cell with { ExchangedIons = exchangedIons };
        return bulk with { Element = bulk.Element with { Cell = cell } };
    }

    /// <summary>
    /// A metal goes straight to the last k-mesh. A crystal with a gap stops when two agree.
    /// </summary>
    public async Task<BulkSolution> Solve(CellSolver solver)
    {
        string stage = Settings.FiniteElements is { Isolated: true } ? "molecule" : "unit cell";
        double agreement = MeshAgreement * Element.Cell.Reference.Atoms.Length;
        int densest = KMeshes.Length - 1;
        int mesh = 0;
        UnitCellSolution? coarser = null;
        while (true)
        {
            var cell = Element.Cell with
            {
                Settings = Settings with { KMesh = KMeshes[mesh] },
                StartingPotential = coarser?.Potential ?? [],
            };
            var solution = await solver.Solve(stage, Element with { Cell = cell });
            var electrons = solution.Electrons;
            bool hasGap = electrons.Gap > 0;
            bool agrees =
                coarser is not null && Math.Abs(electrons.FreeEnergy - coarser.FreeEnergy) < agreement;
            if (mesh == densest || (hasGap && agrees))
                return new BulkSolution(cell, solution);

            coarser = electrons;
            mesh = hasGap ? mesh + 1 : densest;
        }
    }
}

/// <summary>A solved <see cref="BulkCell"/>.</summary>
/// <param name="Cell">With the k-mesh at which it stopped.</param>
/// <param name="Solution">Its electrons and its shuffle.</param>
internal sealed record BulkSolution(UnitCellProblem Cell, ElementSolution Solution)
{
    public UnitCellSettings Settings => Cell.Settings;

    public UnitCellSolution Electrons => Solution.Electrons;

    /// <summary>
    /// The crystal without its strain, but with the shuffle that was found under that strain.
    /// </summary>
    public Crystal Host => Cell.Reference with { Atoms = Cell.Crystal.Displaced(Solution.Shuffle).Atoms };
}
