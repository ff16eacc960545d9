using System.CommandLine;
using System.Diagnostics;
using Dft.Actors;
using Dft.Actors.Checkpoints;
using Dft.Actors.Hosting;
using Dft.Seed.Exporting;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;
using Serilog;

namespace Dft.Seed.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var (path, threads, cluster) = (Shared.JobArgument(), Shared.ThreadsOption(), new ClusterOptions());
        var output = new Option<string>("--out") { Description = "The folder for the results, the log and the checkpoint [default: JOB.out, in the current folder]", HelpName = "DIR" };
        var overwrite = new Option<bool>("--overwrite") { Description = "Start afresh, discarding any results and checkpoint in that folder" };
        var command = new Command("run", "Run a job, or go on with one that was interrupted") { path, output, threads, overwrite };
        foreach (var option in cluster.ForRun) command.Add(option);
        command.SetAction((parsed, interrupted) => Shared.Guarded(async () =>
        {
            var clock = Stopwatch.StartNew();
            var (job, open) = (JobReader.Read(parsed.GetRequiredValue(path)), cluster.ReadListenOptions(parsed));
            if (open is null && parsed.GetValue(threads) == 0) throw new InputException("--threads 0 leaves all computing to workers, so it needs --listen HOST:PORT");
            Feasibility.Of(job, overNetwork: open is not null);
            using var folder = new OutputFolder(parsed.GetValue(output) ?? Path.GetFileNameWithoutExtension(job.Path) + ".out");
            var journal = folder.Open(job, parsed.GetValue(overwrite));
            Log.Logger = new LoggerConfiguration().WriteTo.File(folder.LogPath, formatProvider: null).CreateLogger();
            Log.Information("qcdft {Version} runs {Job} on {Threads} threads", Build.Version, Path.GetFullPath(job.Path), parsed.GetValue(threads));
            if (open is not null) Shared.Notify(open.StartsAsStandby ? $"standing by for {open.Network.Coordinators[0]}" : $"workers can join at {open.Address}");

            Outcome? outcome;
            using (var display = new ProgressDisplay())
                outcome = await Run.Studies(job.Studies, new() { Threads = parsed.GetValue(threads), Journal = journal, Listen = open, Report = display.Show, Notify = display.Notify }, interrupted);
            if (outcome is not null) return Finish(job, outcome, folder, clock.Elapsed);
            Shared.Notify("the other coordinator has ended the run, and has its results");
            return ExitCode.Success;
        }));
        return command;
    }

    private static ExitCode Finish(Job job, Outcome outcome, OutputFolder folder, TimeSpan wall)
    {
        var result = ResultFile.Of(job, outcome, wall);
        AtomicFile.Write(folder.ResultPath, ResultFile.Serialise(result));
        folder.Export(Exports.Of(job, outcome.Findings, result));
        Shared.Warn(job.Warnings.Concat(outcome.Findings.SelectMany(found => found.Warnings)).Distinct());
        // The checkpoint of an unconverged run stays, to go on from once a limit has been raised.
        if (result["failure"] is { } failure) return Shared.Fail(ExitCode.NotConverged, $"NOT CONVERGED: {failure}");
        folder.Checkpoint.Delete();
        string summary = (job.IsSweep ? Summary.Grid(SweepTable.Of(job, result).Rows("G6")) + "\n" : "") + Summary.Table([
            .. job.IsSweep ? Summary.Slope(result) : Summary.Of(outcome.Findings[0], job.Study.FindLattice),
            ("converged", $"in {result["scfIterations"]} iterations and {Summary.Duration(wall)}"), ("results", folder.ResultPath), ("report", folder.ReportPath)]);
        Log.Information("Converged\n{Summary:l}", summary);
        Console.Write(summary);
        return ExitCode.Success;
    }
}
