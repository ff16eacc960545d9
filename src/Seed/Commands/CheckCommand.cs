using System.CommandLine;
using Dft.Numerics.Studies;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;

namespace Dft.Seed.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var (path, threads) = (Shared.JobArgument(), Shared.ThreadsOption());
        var command = new Command("check", "Validate a job, and print its size and estimated time and memory") { path, threads };
        command.SetAction((parsed, _) => Shared.Guarded(() =>
        {
            var job = JobReader.Read(parsed.GetRequiredValue(path));
            Console.Write(Forecast.Of(job, Feasibility.Of(job), Math.Max(1, parsed.GetValue(threads))));
            Shared.Warn(job.Warnings.Concat(job.Studies.SelectMany(study => new Rules(study).Warnings()).Distinct()));
            return Task.FromResult(ExitCode.Success);
        }));
        return command;
    }
}
