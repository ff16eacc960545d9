using System.CommandLine;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;

namespace Dft.Seed.Commands;

/// <summary>qcdft check: reads and plans a job, and forecasts its cost without solving it.</summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        var path = CommandSupport.JobArgument();
        var threads = CommandSupport.ThreadsOption();
        var command = new Command("check", "Validate a job, and print its size and estimated time and memory")
        {
            path,
            threads,
        };
        command.SetAction(
            (parsed, interrupted) =>
                CommandSupport.Guarded(
                    () => Check(parsed.GetRequiredValue(path), parsed.GetValue(threads)),
                    interrupted
                )
        );
        return command;
    }

    private static ExitCode Check(string path, int threads)
    {
        var job = JobReader.Read(path);
        Console.Write(Forecast.Of(job, Feasibility.Of(job), Math.Max(1, threads)));
        var runWarnings = job.Problems.SelectMany(problem => problem.Warnings()).Distinct();
        CommandSupport.Warn(job.Warnings.Concat(runWarnings));
        return ExitCode.Success;
    }
}
