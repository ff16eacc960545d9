using Dft.Numerics.Bulk;
using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Grids;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Relaxations;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.OnFiniteElements;

/// <summary>
/// Solves a molecule or a periodic cell on finite elements. It ends only on a mesh whose error indicator
/// holds for the final atoms and electrons.
/// </summary>
internal sealed class AdaptiveSolution(Workspace workspace, bool relax, bool frozenCore)
{
    /// <summary>
    /// The mesh was chosen from a rough solution, before the atoms moved, so the final indicator may be this
    /// many times its bound.
    /// </summary>
    private const double Slack = 2;

    public async Task<FiniteElementResult> Solve(MeshRule rule)
    {
        int atoms = rule.Model.Crystal.Atoms.Length;
        FiniteElementSettings? firstMesh = rule.First();
        workspace.Log.Record(new Discretisation(atoms, new MeshSolverRule(rule).Settings(firstMesh)));

        double? unrelaxedEnergy = null;
        for (int round = 0; round <= MeshRefinement.MostRefinements; round++)
        {
            var adaptation = new MeshAdaptation(workspace.Cells, rule);
            var (mesh, hiddenError) = await adaptation.Adapt(firstMesh);
            var bulk = await adaptation.CellOn(mesh, relax).Solve(workspace.Cells);
            workspace.Log.Record(new Discretisation(atoms, bulk.Settings));
            workspace.Log.RecordRelaxation(bulk.Cell.Crystal, bulk.Solution, relax);
            unrelaxedEnergy ??= bulk.Electrons.FreeEnergy - bulk.Solution.RelaxationEnergy;

            var refinement = new MeshRefinement(rule);
            var diagnostics = refinement.WithHiddenError(mesh, bulk.Electrons.Mesh!, hiddenError);
            rule = new MeshRule(rule.Model with { Crystal = bulk.Host }, rule.IsMolecule);
            if (refinement.Suffices(diagnostics, Slack))
                return await Finish(rule, bulk, diagnostics, unrelaxedEnergy.Value);

            // Atoms that have moved need a new mesh. Otherwise this one is refined.
            firstMesh = bulk.Solution.Steps > 0 ? null : refinement.Refined(mesh, diagnostics);
        }

        throw MeshAdaptation.Exhausted();
    }

    /// <summary>The density on a uniform grid over the cell, or over a molecule's mesh.</summary>
    private static FieldMap Picture(Crystal crystal, BulkSolution bulk)
    {
        var mesh = bulk.Settings.FiniteElements!;
        var corner = mesh.Isolated ? mesh.Corner : default;
        Atom InBox(Atom atom) => atom with { Fractional = (atom.Fractional - corner).Over(mesh.Extent) };
        var box = new Crystal(Mat3.Diagonal(mesh.Extent) * crystal.Cell, [.. crystal.Atoms.Select(InBox)]);
        var grid = new Grid(box.Cell, Mat3.Identity, bulk.Settings.Grid);
        return FieldMap.Of(grid, Int3.One, box, bulk.Electrons) with { Origin = corner * crystal.Cell };
    }

    /// <summary>The rule is that of the final atoms.</summary>
    private async Task<FiniteElementResult> Finish(
        MeshRule rule,
        BulkSolution bulk,
        MeshDiagnostics diagnostics,
        double unrelaxedEnergy
    )
    {
        var frozenCoreErrors = frozenCore ? await CompareWithFrozenCores(bulk) : null;
        var electrons = bulk.Electrons;
        foreach (string warning in new MeshSolverRule(rule).Warnings(electrons))
            workspace.Log.Warn(warning);

        var crystal = rule.Model.Crystal.Deformed(rule.Model.Deformation);
        IEnumerable<Vec3> forces = relax
            ? RigidMotion.InternalForces(crystal, electrons.Forces, rule.IsMolecule)
            : electrons.Forces;
        workspace.Log.Record(ResolvedAtom.All(crystal, forces));
        return new FiniteElementResult
        {
            Bulk = PerfectCrystal.Of(electrons),
            Fields = Picture(crystal, bulk),
            FreeEnergyPerAtom = electrons.FreeEnergy / crystal.Atoms.Length,
            RelaxationEnergy = relax ? electrons.FreeEnergy - unrelaxedEnergy : null,
            Diagnostics = diagnostics with { FrozenCore = frozenCoreErrors },
        };
    }

    /// <summary>
    /// Solves the final atoms again, with and without the free atoms' cores (the paper, §3.3).
    /// </summary>
    private async Task<FrozenCoreErrors?> CompareWithFrozenCores(BulkSolution bulk)
    {
        var mesh = bulk.Settings.FiniteElements! with { FrozenCore = true };
        var settings = bulk.Settings with { FiniteElements = mesh };
        var cell = new UnitCellProblem(bulk.Host, bulk.Cell.Deformation, settings);
        var solution = await workspace.Cells.Solve("frozen core", new ElementProblem(cell));
        return solution.Electrons.Mesh!.FrozenCore;
    }
}
