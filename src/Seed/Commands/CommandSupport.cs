using System.CommandLine;
using System.CommandLine.Parsing;
using Dft.Actors.Coordination;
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

    /// <summary>
    /// Does work that has nothing to put in order if it is interrupted, such as reading and planning a job.
    /// It need not look for the interrupt, and is abandoned where it stands.
    /// </summary>
    public static Task<T> Abandonable<T>(Func<T> work, CancellationToken interrupted) =>
        Task.Run(work, interrupted).WaitAsync(interrupted);

    /// <summary>Runs a command that is <see cref="Abandonable"/> throughout.</summary>
    public static Task<int> Guarded(Func<ExitCode> command, CancellationToken interrupted) =>
        Guarded(() => Abandonable(command, interrupted));

    /// <summary>Runs a command, and turns any failure into a message and an exit code.</summary>
    public static async Task<int> Guarded(Func<Task<ExitCode>> command)
    {
        try
        {
            return (int)await command();
        }
        catch (Exception error)
        {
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

    /// <summary>Reports a failure, and returns its exit code.</summary>
    /// <param name="error">What was thrown.</param>
    /// <param name="outlook">What the user can do next, unless the input was at fault.</param>
    public static ExitCode FailWith(Exception error, string outlook = "")
    {
        Log.Debug(error, "The command failed");
        const string Request = "internal error; please report it, with the job and this text:";
        return error switch
        {
            InputException or CalculationException => Fail(ExitCode.BadInput, error.Message),
            OperationCanceledException => Fail(ExitCode.Interrupted, $"interrupted{outlook}"),
            ClusterException => Fail(ExitCode.ClusterFailure, error.Message + outlook),
            OutOfMemoryException => Fail(ExitCode.Fault, $"this process ran out of memory{outlook}"),
            IOException or UnauthorizedAccessException or WorkFailedException => Fail(
                ExitCode.Fault,
                error.Message + outlook
            ),
            _ => Fail(ExitCode.Fault, $"{Request}\n{error}"),
        };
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
}
