using Dft.Numerics.Corrector;
using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>
/// Finds an <see cref="ErrorBar"/> by repeating the unrelaxed calculation, with one setting raised each time.
/// </summary>
internal static class ErrorEstimate
{
    /// <summary>
    /// The factors by which settings are raised: the smaller for those whose cost grows fastest.
    /// </summary>
    private const double SmallRaise = 1.15;
    private const double LargeRaise = 1.25;

    public static async Task<ErrorBar> Of(
        CoarseGrainedDefectProblem problem,
        SolvedDefects solved,
        Workspace workspace
    )
    {
        // A calculation that does not relax resolves fewer atoms, so it is the one to compare with.
        var unrelaxed = problem with { Relax = false };
        var reference = problem.Relax
            ? await UnrelaxedDefects.Solve(unrelaxed, workspace.ForAuxiliary("error bar: "))
            : solved.Unrelaxed;

        AuxiliaryCalculation Variation((string Name, Model Model) setting)
        {
            var variation = unrelaxed with { Model = setting.Model };

            async Task<double[]> ChangeAndError(Workspace branch)
            {
                var raised = await UnrelaxedDefects.Solve(variation, branch);
                var source = ErrorSource.OfSetting(
                    setting.Name,
                    change: (raised.FormationEnergy - reference.FormationEnergy).Value,
                    reference.ForcesBySite(),
                    raised.ForcesBySite(),
                    solved.RelaxationEnergy ?? 0
                );
                return [source.Change, source.Error];
            }

            return new AuxiliaryCalculation($"error bar, {setting.Name}", variation, ChangeAndError);
        }

        var settings = Raised(problem.Model, reference.Predictor.Settings, reference.Region.Settings);
        double[][] results = await AuxiliaryCalculation.SolveAll(settings.Select(Variation), workspace);
        var sources = settings.Zip(results, (setting, result) =>
            new ErrorSource(setting.Name, result[0], result[1])
        );
        return new ErrorBar([.. sources]);
    }

    private static (string Name, Model Model)[] Raised(
        Model model,
        UnitCellSettings cell,
        CorrectorSettings settings
    )
    {
        var same = model.Overrides with
        {
            Grid = cell.Grid,
            StencilOrder = cell.StencilOrder,
            KMesh = cell.KMesh,
        };
        double longestStep = model.Crystal.Cell.RowLengths.Over(cell.Grid).MaxAbs;
        var finerGrid = same with
        {
            Grid = GridRule.Counts(model.Crystal, longestStep / SmallRaise),
            StencilOrder = Math.Min(cell.StencilOrder + 2, Limits.StencilOrder),
            KMesh = (LargeRaise * (Vec3)cell.KMesh).Ceiling(),
            QuadratureOrder = null,
            WideBoxGrid = settings.WideBox is { } wide
                ? (SmallRaise * (Vec3)wide.CellGrid.Counts).Ceiling()
                : null,
        };
        var widerBox = same with
        {
            BoxHalfWidth = LargeRaise * settings.Quadrature.BoxHalfWidth,
            QuadratureOrder = (int)Math.Round(LargeRaise * settings.Quadrature.Order),
            WideBoxHalfWidth = LargeRaise * settings.WideBox?.BoxHalfWidth,
        };
        var higherOrder = same with
        {
            QuadratureOrder = (int)Math.Round(SmallRaise * settings.Quadrature.Order),
        };
        var moreSamples = same with { CouplingPoints = settings.CouplingPoints + 1 };
        if (double.IsFinite(settings.FullRadius))
        {
            moreSamples = moreSamples with
            {
                ResolvedRadius = settings.ResolvedRadius,
                FullRadius = SmallRaise * settings.FullRadius,
                SampledRadius = LargeRaise * settings.SampledRadius,
            };
        }

        // The ground state's one box must hold the sampled points, even if the user has set it.
        if (settings is LowRankSettings && same.BoxHalfWidth is { } box)
        {
            double moved = box + (LargeRaise - 1) * settings.SampledRadius;
            moreSamples = moreSamples with { BoxHalfWidth = moved, QuadratureOrder = null };
        }

        var largerBasis = model.Accuracy with { BasisSpread = LargeRaise * model.Accuracy.BasisSpread };
        return
        [
            ("grid", model with { Overrides = finerGrid }),
            ("box", model with { Overrides = widerBox }),
            ("order", model with { Overrides = higherOrder }),
            ("sampling", model with { Overrides = moreSamples, Accuracy = largerBasis }),
        ];
    }
}
