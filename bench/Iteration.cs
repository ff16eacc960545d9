using System.Diagnostics;
using Dft.Actors.Coordination;
using Dft.Actors.Nodes;
using Dft.Numerics.Corrector;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Seed.Jobs;

namespace Dft.Bench;

/// <summary>The first self-consistency iteration of a real study, set up so that it can be repeated and timed.</summary>
internal sealed class Iteration
{
    private readonly ControlVariate variate;

    public Iteration(Study study)
    {
        var cell = new Rules(study).Predictor();
        Plan = CoarseGrainedPlan.For(study, study.Crystal, cell);
        Configuration = new(new(Plan.Block, UnitCellSolver.Solve(new(study.Crystal, study.Deformation, cell)), study.Smearing), Plan.Sampling, Plan.Block.Defective);
        var fresh = ControlVariate.For(Configuration.Predictor, Plan.Settings.Quadrature, useSymmetry: true, Configuration.BaselinePotential);
        variate = fresh.Calibrated(BareLoop(fresh.Calibration));
        Work = variate.Work(Configuration.BaselinePotential, Plan.Sampling);
    }

    public CoarseGrainedPlan Plan { get; }

    public Configuration Configuration { get; }

    public QuadratureWork Work { get; }

    public static string ExamplePath(string name) => Path.Combine(AppContext.BaseDirectory, "examples", name + ".toml");

    public static Study Example(string name) => JobReader.Read(ExamplePath(name)).Study;

    /// <summary>The kernel in a parallel loop, with no actors.</summary>
    public static ImmutableArray<Sample> BareLoop(QuadratureWork work) =>
        [.. Threads.Map(work.Points.Length, p => Workbench.SampleHere(work.Setup, work.Function, work.Potential, work.Points[p]).Sample)];

    public static async Task<double> Seconds(Func<Task> action)
    {
        long started = Stopwatch.GetTimestamp();
        await action();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>What the coordinator does between one batch and the next.</summary>
    public QuadratureWork Serial(ImmutableArray<Sample> samples) =>
        variate.Work(SelfConsistency.From(Configuration, Configuration.BaselinePotential, variate, samples, null).NextPotential(Configuration), Plan.Sampling);

    /// <summary>The time of the whole iteration: the batch, and the coordinator's step.</summary>
    public Task<double> Time(IWorkforce workforce) => Seconds(async () => Serial(await workforce.Sample(Work)));
}
