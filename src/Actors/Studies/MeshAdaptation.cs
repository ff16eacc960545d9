using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Actors.Studies;

/// <summary>
/// Refines a study's mesh until its error is within bounds. The indicator is cheap and says where, but a hard core can hide from it,
/// by thirty times in silane. So a mesh that it passes is also solved at a higher order, and the two energies are compared.
/// </summary>
internal static class MeshAdaptation
{
    /// <summary>An indicator this far under its bound needs no comparison.</summary>
    private const double Safe = 0.003;

    /// <summary>The mesh, and the error that its indicator misses.</summary>
    public static async Task<(FiniteElementSettings Mesh, double Hidden)> Run(UnitCells unitCells, Study study, FiniteElementSettings? start = null)
    {
        var (rules, rule) = (new Rules(study), new MeshRule(study));
        async Task<UnitCellSolution> Try(FiniteElementSettings trial)
        {
            var settings = rules.Trial(trial);
            if (new MeshCost(study.Crystal, settings).Excess() is { } excess) throw new NotConvergedException(excess);
            return (await unitCells.Solve($"trial mesh of {trial.Unknowns:N0} unknowns", new ElementProblem(new(study.Crystal, study.Deformation, settings)))).Electrons;
        }

        var mesh = start ?? rule.First();
        for (int round = 0; round <= MeshRule.MostRefinements; round++)
        {
            var rough = await Try(mesh);
            var found = rough.Mesh!;
            double hidden = rule.Suffices(found, Safe) || !rule.Suffices(found) ? 0 : Math.Max(0, Math.Abs((await Try(mesh.Raised())).FreeEnergy - rough.FreeEnergy) - found.Error);
            found = rule.WithHidden(mesh, found, hidden);
            if (rule.Suffices(found))
                return new MeshCost(study.Crystal, rules.OnMesh(mesh) with { KMesh = rules.KMeshLadder()[0] }).Excess() is { } excess ? throw new NotConvergedException(excess) : (mesh, hidden);
            mesh = rule.Refined(mesh, found);
        }

        throw NotConvergedException.Mesh();
    }
}
