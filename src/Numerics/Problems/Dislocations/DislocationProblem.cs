using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems.Faults;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Relaxations;

namespace Dft.Numerics.Problems.Dislocations;

/// <summary>One period of a straight dislocation along the axis of a cylinder (the paper, §6.3).</summary>
/// <param name="Model">The host.</param>
/// <param name="Dislocation">Its Burgers vector, line and glide plane.</param>
/// <param name="Radius">That of the cylinder.</param>
internal sealed record DislocationProblem(Model Model, Dislocation Dislocation, double Radius)
    : GridProblem(Model)
{
    /// <summary>A core spreads slowly, so it gets more steps than other relaxations.</summary>
    private const int DefaultMaxSteps = 200;

    public QuadratureRule Rule { get; init; } = QuadratureRule.Gauss;

    public override Method Method => MethodOf(Rule);

    public override Relaxer Relaxer => Relaxer.For(Model, defaultMaxSteps: DefaultMaxSteps);

    public override bool ReportsElasticity => true;

    public override double? SpecimenSize => Radius;

    public DislocationLine Line() => new(Model.Crystal, Dislocation);

    public DislocationRule RuleAlong(DislocationLine line) => new(Model with { Crystal = line.Cell }, Rule);

    /// <summary>
    /// A quick calculation of the fault that lies between the partials, if the dislocation splits.
    /// </summary>
    public FaultStack PartialsFault(DislocationLine line)
    {
        var plane = line.SplittingPlane();
        var draft = KPointMethod.Instance.InCell(Model, plane.Cell) with { Accuracy = Accuracy.Draft };
        return new FaultStack(draft, plane);
    }

    public override bool IsResized(Problem other) =>
        other is DislocationProblem line
        && line.Model.IsSameAs(Model)
        && line.Dislocation == Dislocation
        && line.Rule == Rule
        && line.Relax == Relax;

    public override IEnumerable<string> Warnings() => RuleAlong(Line()).Warnings();

    public override double PeakBytes()
    {
        var line = Line();
        return SlipRegion.PeakBytes(RuleAlong(line), line.ExtendedCore, Relax);
    }

    public override DislocationPlan Plan()
    {
        var line = Line();
        var rule = RuleAlong(line);
        var predictor = BulkCell.AsPredictor(rule, Relax);
        var region = SlipRegion.Planned(rule, predictor.Settings, line.ExtendedCore);
        foreach (var site in SpectrumSites)
            region.ForForces.RequireSampled(site, site * Model.Crystal.Cell);

        return new DislocationPlan(this, line, region, predictor);
    }

    public override async Task<Result> Solve(Workspace workspace)
    {
        var elasticity = await FindStableElasticity(workspace);
        var elasticField = new ElasticDislocation(Model.Crystal, Line(), elasticity);
        return await new DislocationSolver(this, elasticField, workspace).Solve();
    }
}
