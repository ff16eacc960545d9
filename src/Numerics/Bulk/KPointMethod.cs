using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;

namespace Dft.Numerics.Bulk;

/// <summary>The k-point solver on a uniform grid.</summary>
internal sealed class KPointMethod : IOrbitalMethod
{
    public static KPointMethod Instance { get; } = new();

    /// <summary>A stress needs a finer grid than a quadrature has, so only the accuracy sets it.</summary>
    public Model InCell(Model model, Crystal cell) =>
        model with
        {
            Crystal = cell,
            Overrides = new Overrides { ForceTolerance = model.Overrides.ForceTolerance },
        };

    public Task<BulkCell> Prepare(CellSolver solver, Model model, bool relax) =>
        Task.FromResult(BulkCell.ByKPoints(model, relax));

    public double Work(Model model, int solves) =>
        solves * KPointCost.Of(BulkCell.ByKPoints(model, relax: false)).Work;
}
