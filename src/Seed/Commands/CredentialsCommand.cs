using System.CommandLine;
using Dft.Actors.Hosting;

namespace Dft.Seed.Commands;

/// <summary><c>qcdft credentials</c> writes a new certificate and key for a cluster.</summary>
internal static class CredentialsCommand
{
    private const string Description =
        "Make the certificate and key that a cluster's machines know each other by";

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "Where to write them" };
        var command = new Command("credentials", Description) { file };
        command.SetAction(
            (parsed, _) => CommandSupport.Guarded(() => Execute(parsed.GetRequiredValue(file)))
        );
        return command;
    }

    private static async Task<ExitCode> Execute(string path)
    {
        if (Path.Exists(path))
        {
            throw new InputException(
                $"{path}: exists already, and a cluster may depend on it; remove it, or choose another name"
            );
        }

        await WriteForOwnerOnly(path, Credentials.Create());
        Console.WriteLine(
            $"Wrote {path}. Copy it to every machine of the cluster, "
                + "and keep it secret: whoever has it can join."
        );
        return ExitCode.Success;
    }

    private static async Task WriteForOwnerOnly(string path, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        await using var writer = new StreamWriter(path, options);
        await writer.WriteAsync(text);
    }
}
