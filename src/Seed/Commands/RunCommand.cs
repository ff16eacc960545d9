using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Dft.Actors;
using Dft.Actors.Checkpoints;
using Dft.Actors.Hosting;
using Dft.Numerics.Problems;
using Dft.Seed.Exporting;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;
using Serilog;

namespace Dft.Seed.Commands;

/// <summary>qcdft run: solves a job, and writes its results into a folder.</summary>
internal sealed class RunCommand
{
    private readonly Argument<string> jobPath = CommandSupport.JobArgument();
    private readonly Option<int> threadCount = CommandSupport.ThreadsOption();
    private readonly ClusterOptions cluster = new();

    private readonly Option<string> output = new("--out")
    {
        Description =
            "The folder for the results, the log and the checkpoint "
            + "[default: JOB.out, in the current folder]",
        HelpName = "DIR",
    };

    private readonly Option<bool> overwrite = new("--overwrite")
    {
        Description = "Start afresh, discarding any results and checkpoint in that folder",
    };

    public static Command Create()
    {
        var run = new RunCommand();
        var command = new Command("run", "Run a job, or go on with one that was interrupted")
        {
            run.jobPath,
            run.output,
            run.threadCount,
            run.overwrite,
        };
        foreach (var option in run.cluster.ForRun)
            command.Add(option);

        command.SetAction(
            (parsed, interrupted) => CommandSupport.Guarded(() => run.Execute(parsed, interrupted))
        );
        return command;
    }

    private async Task<ExitCode> Execute(ParseResult parsed, CancellationToken interrupted)
    {
        var clock = Stopwatch.StartNew();
        string path = parsed.GetRequiredValue(jobPath);
        var job = await CommandSupport.Abandonable(() => JobReader.Read(path), interrupted);
        var listen = cluster.ReadListenOptions(parsed);
        int threads = parsed.GetValue(threadCount);
        if (listen is null && threads == 0)
        {
            throw new InputException(
                "--threads 0 leaves all computing to workers, so it needs --listen HOST:PORT"
            );
        }

        // A job that cannot be run is refused before its folder is touched.
        await CommandSupport.Abandonable(
            () => Feasibility.Of(job, overNetwork: listen is not null),
            interrupted
        );
        string folderPath = parsed.GetValue(output) ?? Path.GetFileNameWithoutExtension(job.Path) + ".out";
        using var folder = new OutputFolder(folderPath);
        var journal = await CommandSupport.Abandonable(
            () => folder.Open(job, parsed.GetValue(overwrite)),
            interrupted
        );
        StartLog(folder, job, threads);

        // These come first, since one may say that the job need not take so long.
        CommandSupport.Warn(job.Warnings);
        if (listen is { StartsAsStandby: true })
            CommandSupport.Notify($"standing by for {listen.Network.Coordinators[0]}");
        else if (listen is not null)
            CommandSupport.Notify($"workers can join at {listen.Address}");

        var options = new RunOptions
        {
            Threads = threads,
            Journal = journal,
            Archive = ResultFile.Archive,
            Listen = listen,
        };
        try
        {
            if (await Solve(job, options, interrupted) is { } outcome)
                return await Finish(job, outcome, folder, clock.Elapsed, interrupted);

            CommandSupport.Notify("the other coordinator has ended the run, and has its results");
            return ExitCode.Success;
        }
        catch (Exception error)
        {
            return CommandSupport.FailWith(error, Outlook(journal, parsed.GetValue(overwrite)));
        }
    }

    /// <summary>What a run that stops early has left on the disk.</summary>
    private static string Outlook(Journal journal, bool overwrites)
    {
        if (!journal.IsSaved)
            return "; no checkpoint had been written yet";

        return $"; the same command{(overwrites ? " without --overwrite" : "")} goes on from the checkpoint";
    }

    private static async Task<JobOutcome?> Solve(Job job, RunOptions options, CancellationToken interrupted)
    {
        using var display = new ProgressDisplay();
        var displayed = options with { Report = display.Show, Notify = display.Notify };
        return await Run.Problems(job.Problems, displayed, interrupted);
    }

    private static void StartLog(OutputFolder folder, Job job, int threads)
    {
        string path = Path.GetFullPath(job.Path);
        Log.Logger = new LoggerConfiguration()
            .WriteTo.File(folder.LogPath, formatProvider: null)
            .CreateLogger();
        Log.Information("qcdft {Version} runs {Job} on {Threads} threads", Build.Version, path, threads);
    }

    /// <summary>Writes the results, whether or not the job converged, and tells the user.</summary>
    private static async Task<ExitCode> Finish(
        Job job,
        JobOutcome outcome,
        OutputFolder folder,
        TimeSpan wallTime,
        CancellationToken interrupted
    )
    {
        var result = ResultFile.Of(job, outcome, wallTime);
        AtomicFile.Write(folder.ResultPath, ResultFile.Serialise(result));
        await Task.Run(() => folder.Export(Exports.Of(job, outcome.Runs, result)), interrupted)
            .WaitAsync(interrupted);
        var runWarnings = outcome.Runs.SelectMany(run => run.History.Warnings);
        CommandSupport.Warn(runWarnings.Distinct());

        // The checkpoint of an unconverged run stays, to go on from once a limit has been raised.
        if (result["failure"] is { } failure)
            return CommandSupport.Fail(ExitCode.NotConverged, $"NOT CONVERGED: {failure}");

        folder.Checkpoint.DeleteAll();
        string summary = Summarise(job, outcome, result, folder, wallTime);
        Log.Information("Converged\n{Summary:l}", summary);
        Console.Write(summary);
        return ExitCode.Success;
    }

    private static string Summarise(
        Job job,
        JobOutcome outcome,
        JsonObject result,
        OutputFolder folder,
        TimeSpan wallTime
    )
    {
        bool latticeWasFound = job.Problem is CrystalProblem { FindLattice: true };
        string sweepTable = job.IsSweep ? Summary.Grid(SweepTable.Of(job, result).Rows("G6")) + "\n" : "";
        string findings = Summary.Table([
            .. job.IsSweep ? Summary.Slope(result) : Summary.Of(outcome.Runs[0], latticeWasFound),
            ("converged", $"in {result["scfIterations"]} iterations and {Summary.Duration(wallTime)}"),
            ("results", folder.ResultPath),
            ("report", folder.ReportPath),
        ]);
        return sweepTable + findings;
    }
}
