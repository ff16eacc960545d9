using System.CommandLine;
using Dft.Seed;
using Dft.Seed.Commands;

var root = new RootCommand("Defects in crystals from coarse-grained Kohn-Sham density functional theory.")
{
    NewCommand.Create(), RunCommand.Create(), CheckCommand.Create(), ShellsCommand.Create(), WorkerCommand.Create(), StatusCommand.Create(), CredentialsCommand.Create(),
};
var parsed = root.Parse(args.Length == 0 ? ["--help"] : args);
return parsed.Action is System.CommandLine.Invocation.ParseErrorAction
    ? (int)Shared.Fail(ExitCode.BadInput, $"{string.Join(' ', parsed.Errors.Select(error => error.Message))} (see qcdft --help)")
    : await parsed.InvokeAsync(new() { ProcessTerminationTimeout = TimeSpan.FromSeconds(30) });
