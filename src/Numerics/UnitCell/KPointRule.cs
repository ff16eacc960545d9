using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Scf;

namespace Dft.Numerics.UnitCell;

/// <summary>Chooses the settings of the k-point solver.</summary>
internal static class KPointRule
{
    /// <summary>The solver applies the stencil in Fourier space, where any order costs the same.</summary>
    public const int StencilOrder = 32;

    /// <summary>
    /// The <see cref="GridRule"/> is asked about this lower order, whose error stands in for aliasing too.
    /// </summary>
    private const int AliasingOrder = 12;

    /// <summary>
    /// The ground state's k-mesh errs by more than that margin is worth, so its grid is judged nearer the
    /// true order.
    /// </summary>
    private const int GroundStateAliasingOrder = 24;

    /// <summary>The solver is converged this many times further than a corrector.</summary>
    private const double Tightening = 500;

    /// <summary>The settings when the solver's results are the answer.</summary>
    /// <param name="model">The host.</param>
    /// <param name="solutes">The other species that the grid must hold.</param>
    public static UnitCellSettings Settings(Model model, params IEnumerable<Ion> solutes)
    {
        var given = model.Overrides;
        int highestJudged = model.IsGroundState ? GroundStateAliasingOrder : AliasingOrder;
        int judgedOrder = Math.Min(given.StencilOrder ?? highestJudged, highestJudged);
        var grid = given.Grid ?? GridFor(model, solutes, judgedOrder, model.Accuracy.BlochGridError);
        double tolerance = given.ScfTolerance ?? model.Accuracy.ScfTolerance / Tightening;
        return Settings(model, grid, given.StencilOrder ?? StencilOrder, tolerance);
    }

    /// <summary>The settings on a grid that has been chosen already.</summary>
    public static UnitCellSettings Settings(Model model, Int3 grid, int stencilOrder, double tolerance) =>
        Settings(model, grid, stencilOrder, tolerance, KMeshRule.For(model).Densest);

    /// <summary>The settings on a grid and a k-mesh that have been chosen already.</summary>
    public static UnitCellSettings Settings(
        Model model,
        Int3 grid,
        int stencilOrder,
        double tolerance,
        Int3 kMesh
    ) =>
        new(
            grid,
            stencilOrder,
            kMesh,
            model.Broadening.Width,
            tolerance,
            model.Overrides.MaxScfIterations ?? ScfLoop.DefaultMaxIterations,
            model.Overrides.Symmetry ?? true,
            model.Functional
        )
        {
            StepShape = model.Broadening.Shape,
        };

    /// <summary>The <see cref="GridRule"/>'s choice for a model.</summary>
    public static Int3 GridFor(Model model, IEnumerable<Ion> solutes, int stencilOrder, double bound) =>
        GridRule.Choose(
            model.Crystal,
            solutes,
            model.Broadening.Width,
            model.FermiWavenumber,
            stencilOrder,
            bound
        );
}
