using System.CommandLine;
using Dft.Actors.Hosting;
using Dft.Actors.Workers;
using Serilog;

namespace Dft.Seed.Commands;

/// <summary><c>qcdft worker</c> computes for another process's run, until that ends.</summary>
internal sealed class WorkerCommand
{
    private const string Description = "Lend this machine to a run. It needs no job or potential files";

    private readonly ClusterOptions cluster = new();
    private readonly Option<int> threads = CommandSupport.ThreadsOption();

    private readonly Option<bool> voter = new("--voter")
    {
        Description = "Be one of the voters that decide between a coordinator and its standby",
    };

    private readonly Option<string> log = new("--log")
    {
        Description = "Write a detailed log to this file",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var worker = new WorkerCommand();
        var command = new Command("worker", Description) { worker.threads, worker.voter, worker.log };
        foreach (Option option in worker.cluster.ForWorker)
            command.Add(option);
        command.SetAction(
            (parsed, interrupted) => CommandSupport.Guarded(() => worker.Execute(parsed, interrupted))
        );
        return command;
    }

    private async Task<ExitCode> Execute(ParseResult parsed, CancellationToken interrupted)
    {
        Network network = cluster.ReadNetwork(parsed);
        if (parsed.GetValue(log) is { } path)
            Log.Logger = new LoggerConfiguration().WriteTo.File(path, formatProvider: null).CreateLogger();

        int threadCount = parsed.GetValue(threads);
        using var pool = new ComputePool(Math.Max(1, threadCount));
        var compute = new ComputeService(pool, threadCount);
        var host = NodeHost.ForWorker(network, compute, parsed.GetValue(voter), CommandSupport.Notify);
        try
        {
            await host.Run(interrupted);
            CommandSupport.Notify("the run has ended");
        }
        catch (OperationCanceledException) when (interrupted.IsCancellationRequested)
        {
            CommandSupport.Notify("left the run");
        }

        return ExitCode.Success;
    }
}
