using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Mechanics;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Bulk;

/// <summary>
/// A mesh whose error is within bounds, and the part of that error which its indicator misses.
/// </summary>
internal sealed record AdaptedMesh(FiniteElementSettings Mesh, double HiddenError);

/// <summary>
/// Refines a finite-element mesh until its error is within bounds (the paper, §4.2). The error indicator is
/// cheap and says where to refine, but it can miss the error in a hard core: in silane, by thirty times. So a
/// mesh that it passes is also solved at a higher order, and the two energies are compared.
/// </summary>
internal sealed class MeshAdaptation(CellSolver solver, MeshRule rule)
{
    /// <summary>An indicator under this share of its bound needs no comparison.</summary>
    private const double SafeShare = 0.003;

    private readonly MeshRefinement refinement = new(rule);
    private readonly MeshSolverRule solverRule = new(rule);

    public static NotConvergedException Exhausted() =>
        new(
            $"the error indicator was above its bound after {MeshRefinement.MostRefinements} refinements of "
                + "the mesh; raise numerics.element_order or numerics.mesh_tolerance"
        );

    /// <summary>Starts from a given mesh, or else from the rule's first.</summary>
    public async Task<AdaptedMesh> Adapt(FiniteElementSettings? start = null)
    {
        var mesh = start ?? rule.First();
        for (int round = 0; round <= MeshRefinement.MostRefinements; round++)
        {
            var trial = await SolveRoughly(mesh);
            double hiddenError = await HiddenError(mesh, trial);
            var diagnostics = refinement.WithHiddenError(mesh, trial.Mesh!, hiddenError);
            if (refinement.Suffices(diagnostics))
            {
                RequireRoom(solverRule.Settings(mesh) with { KMesh = solverRule.KMeshSequence()[0] });
                return new AdaptedMesh(mesh, hiddenError);
            }

            mesh = refinement.Refined(mesh, diagnostics);
        }

        throw Exhausted();
    }

    /// <summary>The full calculation on a mesh.</summary>
    public BulkCell CellOn(FiniteElementSettings mesh, bool relax)
    {
        var settings = solverRule.Settings(mesh, atomsMove: BulkCell.Shuffles(rule.Model, relax));
        return BulkCell.For(rule.Model, settings, solverRule.KMeshSequence(), relax);
    }

    /// <summary>The change of energy at a higher order, beyond what the indicator foresaw.</summary>
    private async Task<double> HiddenError(FiniteElementSettings mesh, UnitCellSolution trial)
    {
        var diagnostics = trial.Mesh!;
        if (!refinement.Suffices(diagnostics) || refinement.Suffices(diagnostics, SafeShare))
            return 0;

        var raised = await SolveRoughly(mesh.AtCheckingOrder());
        return Math.Max(0, Math.Abs(raised.FreeEnergy - trial.FreeEnergy) - diagnostics.Error);
    }

    private async Task<UnitCellSolution> SolveRoughly(FiniteElementSettings mesh)
    {
        var settings = solverRule.Trial(mesh);
        RequireRoom(settings);
        var cell = new UnitCellProblem(rule.Model.Crystal, rule.Model.Deformation, settings);
        var solution = await solver.Solve(
            $"trial mesh of {mesh.Unknowns:N0} unknowns",
            new ElementProblem(cell)
        );
        return solution.Electrons;
    }

    private void RequireRoom(UnitCellSettings settings)
    {
        if (new MeshCost(rule.Model.Crystal, settings).WhyTooLarge() is { } reason)
            throw new NotConvergedException(reason);
    }
}
