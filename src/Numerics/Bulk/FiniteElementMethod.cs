using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Inputs;

namespace Dft.Numerics.Bulk;

/// <summary>The finite-element solver, on a mesh that is adapted to the crystal.</summary>
internal sealed class FiniteElementMethod : IOrbitalMethod
{
    /// <summary>The time of one of its multiply-adds, in stencil operations.</summary>
    private const double WorkPerMultiplyAdd = 3;

    public static FiniteElementMethod Instance { get; } = new();

    /// <summary>The work of some solves on the first mesh, and of that mesh's check.</summary>
    public static double Work(MeshRule rule, int solves)
    {
        var (solve, check) = MeshCost.OfFirst(rule);
        return WorkPerMultiplyAdd * (solves * solve.MultiplyAdds + check.MultiplyAdds);
    }

    public Model InCell(Model model, Crystal cell) =>
        model with
        {
            Crystal = cell,
            Overrides = model.Overrides with { KMesh = null },
        };

    public async Task<BulkCell> Prepare(CellSolver solver, Model model, bool relax)
    {
        var adaptation = new MeshAdaptation(solver, new MeshRule(model, isMolecule: false));
        var adapted = await adaptation.Adapt();
        return adaptation.CellOn(adapted.Mesh, relax);
    }

    public double Work(Model model, int solves) => Work(new MeshRule(model, isMolecule: false), solves);
}
