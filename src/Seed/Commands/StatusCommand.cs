using System.CommandLine;
using Dft.Actors.Hosting;
using Dft.Numerics.Workflows;
using Dft.Seed.Reports;

namespace Dft.Seed.Commands;

internal static class StatusCommand
{
    public static Command Create()
    {
        var cluster = new ClusterOptions();
        var command = new Command("status", "Show a run's nodes, their shards and speeds, its iteration and its time left");
        foreach (var option in cluster.ForStatus) command.Add(option);
        command.SetAction((parsed, interrupted) => Shared.Guarded(async () =>
        {
            var status = await Inquiry.Ask(cluster.Member(parsed), interrupted);
            Console.WriteLine($"{ProgressDisplay.Describe(status.Progress)}\n{status.OrdersDone} of {status.Orders} orders of this batch are done\n");
            Console.WriteLine($"{"node",-34}{"threads",8}{"bits",6}{"shards",8}{"orders",9}{"million point-steps/s",23}");
            foreach (var node in status.Nodes)
                Console.WriteLine($"{node.Name,-34}{node.Threads,8}{node.VectorBits,6}{node.Shards,8}{node.OrdersAnswered,9}{node.Speed / 1e6,23:F0}");
            return ExitCode.Success;
        }));
        return command;
    }
}
