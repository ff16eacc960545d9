using Dft.Numerics.Energies;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Scf;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>
/// Chooses the predictor's grid and the corrector's radii. Each kind of defect derives its own rule from
/// this one. See docs/method.md, "How accuracy chooses the settings".
/// </summary>
/// <param name="model">The host, in the cell that the grid follows.</param>
/// <param name="boxes">Chooses the quadratures' boxes.</param>
internal abstract class CorrectorRule(Model model, BoxRule boxes)
{
    /// <summary>A Hellmann-Feynman force needs every point within this many bohr to be sampled.</summary>
    public const double ForceMargin = 4.5;

    /// <summary>
    /// What the predictor lacks in self-consistency shows up in every cell around the defect, so it is
    /// converged far.
    /// </summary>
    private const double PredictorTolerance = 5e-8;

    public Model Model => model;

    /// <summary>The species that the defects bring in.</summary>
    protected virtual IEnumerable<Ion> Solutes => [];

    /// <summary>The resolved radius, unless the user has set one.</summary>
    protected abstract double DefaultResolvedRadius { get; }

    /// <summary>Whether the coupling integral's integrand bends enough to need one more point.</summary>
    protected virtual bool IsStrongScatterer => Species.Any(ion => ion.IsNonlocal);

    /// <summary>π/k_F.</summary>
    protected double FriedelWavelength => Math.PI / model.FermiWavenumber;

    /// <summary>How many of those the sampled radius lies beyond the full one.</summary>
    protected virtual double OuterShellWavelengths => model.Accuracy.CoarseShell;

    /// <summary>The step in occupation, which the predictor and the quadratures share.</summary>
    protected virtual Broadening Broadening => model.Broadening;

    private IEnumerable<Ion> Species => model.Crystal.Species.Union(Solutes);

    /// <summary>
    /// The settings of the k-point solver as the predictor, which shares the quadrature's grid and stencil.
    /// It keeps its own iteration limit and its symmetry, whatever the user has set for the corrector.
    /// </summary>
    public UnitCellSettings PredictorSettings()
    {
        var (grid, stencilOrder) = GridAndStencil();
        return new UnitCellSettings(
            grid,
            stencilOrder,
            PredictorKMeshes()[^1],
            Broadening.Width,
            PredictorTolerance,
            ScfLoop.DefaultMaxIterations,
            UseSymmetry: true,
            model.Functional
        )
        {
            StepShape = Broadening.Shape,
        };
    }

    /// <inheritdoc cref="KMeshRule.Sequence"/>
    public virtual ImmutableArray<Int3> PredictorKMeshes() => KMeshRule.ForPredictor(model).Sequence();

    public virtual CorrectorSettings Settings(UnitCellSettings predictor)
    {
        var given = model.Overrides;
        var (resolvedRadius, fullRadius, sampledRadius) = Radii();
        var quadrature = boxes.FineBox(predictor.Grid, predictor.StencilOrder);
        int couplingPoints = model.Accuracy.CouplingPoints + (IsStrongScatterer ? 1 : 0);
        return new CorrectorSettings
        {
            Quadrature = quadrature,
            WideBox = boxes.WideBox(quadrature, Species),
            ResolvedRadius = resolvedRadius,
            FullRadius = fullRadius,
            SampledRadius = sampledRadius,
            CouplingPoints = given.CouplingPoints ?? couplingPoints,
            Tolerance = given.ScfTolerance ?? model.Accuracy.ScfTolerance,
            MaxIterations = given.MaxScfIterations ?? ScfLoop.DefaultMaxIterations,
            UseSymmetry = given.Symmetry ?? true,
        };
    }

    /// <summary>Refuses boxes that are too large to make, or too small for the projectors.</summary>
    public virtual void CheckBoxes(UnitCellSettings predictor)
    {
        foreach (var level in Settings(predictor).Levels)
        {
            BoxCheck.RequireFeasible(level);
            BoxCheck.RequireRoomForProjectors(level, Species);
        }
    }

    /// <summary>What a user must know before trusting the result of these settings.</summary>
    public IEnumerable<string> Warnings()
    {
        foreach (string warning in BoxWarnings())
            yield return warning;

        if (model.Overrides.FullRadius < model.Overrides.ResolvedRadius + ForceMargin * 0.999)
        {
            yield return $"numerics.full_radius is less than {ForceMargin} bohr beyond "
                + "numerics.resolved_radius, so the outer atoms' forces are unreliable";
        }
    }

    protected (double Resolved, double Full, double Sampled) Radii()
    {
        var given = model.Overrides;
        double roomToResolve = given.FullRadius - ForceMargin ?? double.PositiveInfinity;
        double resolved = given.ResolvedRadius ?? Math.Min(roomToResolve, DefaultResolvedRadius);
        double full = given.FullRadius ?? resolved + ForceMargin;
        double sampled = given.SampledRadius ?? full + OuterShellWavelengths * FriedelWavelength;
        return (resolved, full, Math.Max(full, sampled));
    }

    protected virtual (Int3 Grid, int StencilOrder) GridAndStencil() => StencilRule.Cheapest(model, GridFor);

    protected virtual IEnumerable<string> BoxWarnings() => boxes.Warnings();

    /// <summary>The coarsest grid that a stencil of some order allows.</summary>
    protected virtual Int3 GridFor(int stencilOrder) =>
        KPointRule.GridFor(model, Solutes, stencilOrder, model.Accuracy.QuadratureGridError);
}
