using System.CommandLine;
using System.Diagnostics;
using Dft.Actors;
using Dft.Actors.Hosting;
using Dft.Seed.Files;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;
using Serilog;

namespace Dft.Seed.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var (path, threads) = (Shared.JobArgument(), Shared.ThreadsOption());
        var output = new Option<string>("--out") { Description = "The folder for the results and the log [default: JOB.out, in the current folder]", HelpName = "DIR" };
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace another job's results in that folder" };
        var command = new Command("run", "Run a job") { path, output, threads, overwrite };
        command.SetAction((parsed, interrupted) => Shared.Guarded(async () =>
        {
            var clock = Stopwatch.StartNew();
            var job = JobReader.Read(parsed.GetRequiredValue(path));
            Feasibility.Of(job);
            using var folder = OutputFolder.Claim(parsed.GetValue(output) ?? Path.GetFileNameWithoutExtension(job.Path) + ".out", job, parsed.GetValue(overwrite));
            Log.Logger = new LoggerConfiguration().WriteTo.File(folder.LogPath, formatProvider: null).CreateLogger();
            Log.Information("qcdft {Version} runs {Job} on {Threads} threads", Build.Version, Path.GetFullPath(job.Path), parsed.GetValue(threads));

            Outcome outcome;
            using (var display = new ProgressDisplay()) outcome = await Run.Study(job.Study, parsed.GetValue(threads), display.Show, interrupted);
            return Finish(job, outcome, folder, clock.Elapsed);
        }));
        return command;
    }

    private static ExitCode Finish(Job job, Outcome outcome, OutputFolder folder, TimeSpan wall)
    {
        var found = outcome.Findings;
        AtomicFile.Write(folder.ResultPath, ResultFile.Serialise(job, outcome, wall));
        Shared.Warn(job.Warnings.Concat(found.Warnings));
        if (found.Failure is not null) return Shared.Fail(ExitCode.NotConverged, $"NOT CONVERGED: {found.Failure}");
        string summary = Summary.Of(found, job.Study.FindLattice, wall, folder.ResultPath);
        Log.Information("Converged\n{Summary:l}", summary);
        Console.Write(summary);
        return ExitCode.Success;
    }
}
