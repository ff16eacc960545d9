using System.CommandLine;
using Dft.Actors.Hosting;
using Dft.Actors.Protocol;
using Dft.Seed.Reports;

namespace Dft.Seed.Commands;

/// <summary><c>qcdft status</c> prints the progress and the nodes of a running job.</summary>
internal static class StatusCommand
{
    private const string Description =
        "Show a run's nodes, their shards and speeds, its iteration and its time left";

    public static Command Create()
    {
        var cluster = new ClusterOptions();
        var command = new Command("status", Description);
        foreach (Option option in cluster.ForStatus)
            command.Add(option);
        command.SetAction(
            (parsed, interrupted) =>
                CommandSupport.Guarded(() => Execute(cluster.ReadNetwork(parsed), interrupted))
        );
        return command;
    }

    private static async Task<ExitCode> Execute(Network network, CancellationToken interrupted)
    {
        RunStatus status = await StatusClient.GetStatus(network, interrupted);
        string progress = ProgressDisplay.Describe(status.Progress);
        Console.WriteLine(
            $"{progress}\n{status.OrdersDone} of {status.Orders} orders of this batch of work are done\n"
        );

        PrintRow("node", "threads", "bits", "shards", "orders", "million point-steps/s");
        foreach (NodeStatus node in status.Nodes)
        {
            string speed = $"{node.Speed / 1e6:F0}";
            PrintRow(node.Name, node.Threads, node.VectorBits, node.Shards, node.OrdersAnswered, speed);
        }

        return ExitCode.Success;
    }

    private static void PrintRow(params object[] cells) =>
        Console.WriteLine("{0,-34}{1,8}{2,6}{3,8}{4,9}{5,23}", cells);
}
