using System.CommandLine;
using Dft.Actors.Hosting;
using Dft.Actors.Nodes;
using Serilog;

namespace Dft.Seed.Commands;

internal static class WorkerCommand
{
    public static Command Create()
    {
        var (cluster, threads) = (new ClusterOptions(), Shared.ThreadsOption());
        var voter = new Option<bool>("--voter") { Description = "Be one of the voters that decide between a coordinator and its standby" };
        var log = new Option<string>("--log") { Description = "Write a detailed log to this file", HelpName = "FILE" };
        var command = new Command("worker", "Lend this machine to a run. It needs no job or potential files") { threads, voter, log };
        foreach (var option in cluster.ForWorker) command.Add(option);
        command.SetAction((parsed, interrupted) => Shared.Guarded(async () =>
        {
            var network = cluster.Member(parsed);
            if (parsed.GetValue(log) is { } path) Log.Logger = new LoggerConfiguration().WriteTo.File(path, formatProvider: null).CreateLogger();
            using var pool = new ComputePool(Math.Max(1, parsed.GetValue(threads)));
            try
            {
                await new Member(network, new(pool, parsed.GetValue(threads)), parsed.GetValue(voter), null, Shared.Say).Serve(interrupted);
                Shared.Say("the run has ended");
            }
            catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
            {
                Shared.Say("left the run");
            }

            return ExitCode.Success;
        }));
        return command;
    }
}
