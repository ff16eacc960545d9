using System.CommandLine;
using Dft.Numerics;
using Serilog;

namespace Dft.Seed.Commands;

/// <summary>The arguments that several commands take, and the one way in which all of them fail.</summary>
internal static class Shared
{
    public static Argument<string> JobArgument() => new("JOB.toml") { Description = "The job file" };

    public static Option<int> ThreadsOption()
    {
        var option = new Option<int>("--threads") { Description = "Threads to compute on", HelpName = "N", DefaultValueFactory = _ => Environment.ProcessorCount };
        option.CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, out int count) && count is >= 0 and <= Limits.Threads) return count;
            result.AddError($"--threads must be a whole number from 0 to {Limits.Threads}");
            return 0;
        };
        return option;
    }

    /// <summary>Runs a command, and turns each way that it can fail into one line and an exit code.</summary>
    public static async Task<int> Guarded(Func<Task<ExitCode>> command)
    {
        try
        {
            return (int)await command();
        }
        catch (Exception error)
        {
            Log.Debug(error, "The command failed");
            return (int)(error switch
            {
                InputException or CalculationException => Fail(ExitCode.BadInput, error.Message),
                OperationCanceledException => Fail(ExitCode.Interrupted, "interrupted; the same command goes on from the checkpoint"),
                Actors.Hosting.ClusterException => Fail(ExitCode.ClusterFailure, error.Message),
                IOException or UnauthorizedAccessException or OutOfMemoryException => Fail(ExitCode.Fault, error.Message),
                _ => Fail(ExitCode.Fault, $"internal error; please report it, with the job and this text:\n{error}"),
            });
        }
        finally
        {
            await Log.CloseAndFlushAsync();
        }
    }

    public static ExitCode Fail(ExitCode code, string message)
    {
        Log.Error("{Message:l}", message);
        Console.Error.WriteLine($"qcdft: {message}");
        return code;
    }

    public static void Say(string news)
    {
        Log.Information("{News:l}", news);
        Console.Error.WriteLine($"qcdft: {news}");
    }

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Log.Warning("{Warning:l}", warning);
            Console.Error.WriteLine($"qcdft: warning: {warning}");
        }
    }
}
