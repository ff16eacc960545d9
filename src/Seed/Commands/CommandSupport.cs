using System.CommandLine;
using System.CommandLine.Parsing;
using Dft.Actors.Hosting;
using Dft.Numerics;
using Serilog;

namespace Dft.Seed.Commands;

/// <summary>The arguments that several commands take, and the way that all of them report failure.</summary>
internal static class CommandSupport
{
    public static Argument<string> JobArgument() => new("JOB.toml") { Description = "The job file" };

    public static Option<int> ThreadsOption()
    {
        return new Option<int>("--threads")
        {
            Description = "Threads to compute on",
            HelpName = "N",
            DefaultValueFactory = _ => Environment.ProcessorCount,
            CustomParser = ParseThreads,
        };
    }

    /// <summary>Runs a command, and turns any failure into a message and an exit code.</summary>
    public static async Task<int> Guarded(Func<Task<ExitCode>> command)
    {
        try
        {
            return (int)await command();
        }
        catch (Exception error)
        {
            Log.Debug(error, "The command failed");
            return (int)FailWith(error);
        }
        finally
        {
            await Log.CloseAndFlushAsync();
        }
    }

    /// <summary>Writes an error to the log and to standard error, and returns the exit code.</summary>
    public static ExitCode Fail(ExitCode code, string message)
    {
        Log.Error("{Message:l}", message);
        Console.Error.WriteLine($"qcdft: {message}");
        return code;
    }

    /// <summary>Writes a line to the log and to standard error.</summary>
    public static void Notify(string message)
    {
        Log.Information("{Message:l}", message);
        Console.Error.WriteLine($"qcdft: {message}");
    }

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Log.Warning("{Warning:l}", warning);
            Console.Error.WriteLine($"qcdft: warning: {warning}");
        }
    }

    private static int ParseThreads(ArgumentResult argument)
    {
        if (int.TryParse(argument.Tokens[0].Value, out int count) && count is >= 0 and <= Limits.Threads)
            return count;
        argument.AddError($"--threads must be a whole number from 0 to {Limits.Threads}");
        return 0;
    }

    private static ExitCode FailWith(Exception error)
    {
        switch (error)
        {
            case InputException or CalculationException:
                return Fail(ExitCode.BadInput, error.Message);
            case OperationCanceledException:
                return Fail(
                    ExitCode.Interrupted,
                    "interrupted; the same command goes on from the checkpoint"
                );
            case ClusterException:
                return Fail(ExitCode.ClusterFailure, error.Message);
            case IOException or UnauthorizedAccessException or OutOfMemoryException:
                return Fail(ExitCode.Fault, error.Message);
            default:
                string request = "internal error; please report it, with the job and this text:";
                return Fail(ExitCode.Fault, $"{request}\n{error}");
        }
    }
}
