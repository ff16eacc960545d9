using System.CommandLine;
using Dft.Actors.Hosting;

namespace Dft.Seed.Commands;

internal static class CredentialsCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "Where to write them" };
        var command = new Command("credentials", "Make the certificate and key that a cluster's machines know each other by") { file };
        command.SetAction((parsed, _) => Shared.Guarded(async () =>
        {
            string path = parsed.GetRequiredValue(file);
            if (Path.Exists(path)) throw new InputException($"{path}: exists already, and a cluster may depend on it; remove it, or choose another name");
            var ownerOnly = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows()) ownerOnly.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            await using (var writer = new StreamWriter(path, ownerOnly)) await writer.WriteAsync(Credentials.Make());
            Console.WriteLine($"Wrote {path}. Copy it to every machine of the cluster, and keep it secret: whoever has it can join.");
            return ExitCode.Success;
        }));
        return command;
    }
}
