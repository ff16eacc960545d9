using System.Diagnostics;
using Dft.Actors.Workers;
using Dft.Numerics.Corrector;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;
using Dft.Seed.Jobs;

namespace Dft.Bench;

/// <summary>The first self-consistency iteration of a real study, set up so that it can be repeated and timed.</summary>
internal sealed class Iteration
{
    private readonly ControlVariate variate;
    private readonly QuadratureQuery<Response> question;

    public Iteration(Study study)
    {
        var cell = new Rules(study).Predictor();
        Plan = CoarseGrainedPlan.For(study, study.Crystal, cell);
        Configuration = new(new(Plan.Block, UnitCellSolver.Solve(new(study.Crystal, study.Deformation, cell)), cell), Plan.Sampling, Plan.Block.Defective);
        var level = QuadratureLevel.Fine(Configuration.Predictor, Plan.Sampling, Plan.Settings.Quadrature);
        var fresh = new ControlVariate(Configuration.Predictor, level, useSymmetry: true, level.BoundsFor(Configuration.BaselinePotential), null);
        variate = fresh with { Perfect = BareLoop(fresh.Calibration) };
        question = variate.Density(new(Configuration.BaselinePotential, Configuration.Atoms));
    }

    public CoarseGrainedPlan Plan { get; }

    public Configuration Configuration { get; }

    public QuadratureWork Work => question.Work;

    public static string ExamplePath(string name) => Path.Combine(AppContext.BaseDirectory, "examples", name + ".toml");

    public static Study Example(string name) => JobReader.Read(ExamplePath(name)).Study;

    /// <summary>The kernel in a parallel loop, with no actors.</summary>
    public static ImmutableArray<Sample> BareLoop(QuadratureWork work) =>
        [.. Threads.Map(work.Probes.Length, p => ComputeService.SampleHere(work with { Probes = [work.Probes[p]] })[0].Sample)];

    public static async Task<double> Seconds(Func<Task> action)
    {
        long started = Stopwatch.GetTimestamp();
        await action();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>What the coordinator does between one batch and the next.</summary>
    public QuadratureWork Serial(ImmutableArray<Sample> samples) =>
        variate.Density(new(CorrectorState.From(Configuration, Configuration.BaselinePotential, question.Answer(samples), null).NextPotential(Configuration), Configuration.Atoms)).Work;

    /// <summary>The time of the whole iteration: the batch, and the coordinator's step.</summary>
    public Task<double> Time(IWorkers workforce) => Seconds(async () => Serial(await workforce.Sample(Work)));
}
