using Dft.Actors.Workers;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Problems.PointDefects;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Bench.Support;

/// <summary>
/// The first self-consistency iteration of a real problem, set up so that it can be repeated and timed. It is
/// a batch of quadratures, which the workers share, and then a serial step on the coordinator.
/// </summary>
internal sealed class FirstIteration
{
    private readonly ControlVariate controlVariate;
    private readonly QuadratureQuery<Response> densityQuery;

    public FirstIteration(CoarseGrainedDefectProblem problem)
    {
        var model = problem.Model;
        var cellSettings = problem.CorrectorRule.PredictorSettings();
        Region = problem.RegionIn(model.Crystal, cellSettings);

        var bulk = UnitCellSolver.Solve(new UnitCellProblem(model.Crystal, model.Deformation, cellSettings));
        var predictor = new Predictor(Region.Block, bulk, cellSettings);
        Configuration = new Configuration(predictor, Region.Sampling, Region.Block.Defective);

        var level = QuadratureLevel.Fine(predictor, Region.Sampling, Region.Settings.Quadrature);
        var bounds = level.BoundsFor(Configuration.BaselinePotential);
        var uncalibrated = new ControlVariate(predictor, level, useSymmetry: true, bounds, above: null);
        controlVariate = uncalibrated with { Perfect = SampleWithoutActors(uncalibrated.Calibration) };
        densityQuery = DensityIn(Configuration.BaselinePotential);
    }

    public CoreRegion Region { get; }

    /// <summary>The unrelaxed atoms, with the predictor's fields.</summary>
    public Configuration Configuration { get; }

    /// <summary>The batch of quadratures.</summary>
    public QuadratureWork Work => densityQuery.Work;

    /// <summary>Runs the kernel in a bare parallel loop.</summary>
    public static ImmutableArray<Sample> SampleWithoutActors(QuadratureWork work)
    {
        Sample SampleProbe(int probe) =>
            ComputeService.SampleHere(work with { Probes = [work.Probes[probe]] }).Samples[0];

        return [.. Threads.Map(work.Probes.Length, SampleProbe)];
    }

    /// <summary>The coordinator's step: it turns the samples of this batch into the next batch.</summary>
    public QuadratureWork NextWork(ImmutableArray<Sample> samples)
    {
        double[] potential = Configuration.BaselinePotential;
        double[] density = Configuration.Density(potential, densityQuery.Answer(samples));
        double[] step = Configuration.Step(potential, density);
        var mixer = PulayMixer.Empty.With(potential, step);
        return DensityIn(mixer.NextInput()).Work;
    }

    /// <summary>The time of the whole iteration: the batch, and the coordinator's step.</summary>
    public Task<double> Seconds(IWorkers workers) =>
        Timing.SecondsAsync(async () => NextWork(await workers.Sample(Work)));

    private QuadratureQuery<Response> DensityIn(double[] potential) =>
        controlVariate.Density(new TrialHamiltonian(potential, Configuration.Atoms));
}
