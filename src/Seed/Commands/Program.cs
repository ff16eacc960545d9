using System.CommandLine;
using System.CommandLine.Invocation;
using Dft.Seed;
using Dft.Seed.Commands;

var root = new RootCommand("Defects in crystals from coarse-grained Kohn-Sham density functional theory.")
{
    NewCommand.Create(),
    RunCommand.Create(),
    CheckCommand.Create(),
    ShellsCommand.Create(),
    PotentialCommand.Create(),
    WorkerCommand.Create(),
    StatusCommand.Create(),
    CredentialsCommand.Create(),
};

var parsed = root.Parse(args.Length == 0 ? ["--help"] : args);
if (parsed.Action is ParseErrorAction)
{
    string errors = string.Join(' ', parsed.Errors.Select(error => error.Message));
    return (int)CommandSupport.Fail(ExitCode.BadInput, $"{errors} (see qcdft --help)");
}

// The library's own handling of signals is turned off, because it crashes at a second one.
using var interrupts = new Interrupts();
return await parsed.InvokeAsync(
    new InvocationConfiguration { ProcessTerminationTimeout = null },
    interrupts.Token
);
