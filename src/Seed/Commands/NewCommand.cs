using System.CommandLine;
using System.Reflection;

namespace Dft.Seed.Commands;

/// <summary>qcdft new: writes out one of the templates that are built into the program.</summary>
internal static class NewCommand
{
    private const string ResourcePrefix = "templates/";

    /// <summary>Not a job, but the crystal and the electrons that most templates share.</summary>
    private const string CommonPart = "common";

    /// <summary>The names of the templates.</summary>
    public static IReadOnlyList<string> Kinds { get; } = FindKinds();

    private static Assembly Resources => typeof(NewCommand).Assembly;

    public static Command Create()
    {
        var kind = new Argument<string>("KIND")
        {
            Description = $"The kind of study: {string.Join(", ", Kinds)}",
        };
        var path = new Argument<string?>("JOB.toml")
        {
            Description = "Where to write it [default: KIND.toml]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("new", "Write a commented job to start from") { kind, path };
        command.SetAction(
            (parsed, _) =>
                CommandSupport.Guarded(() => Write(parsed.GetRequiredValue(kind), parsed.GetValue(path)))
        );
        return command;
    }

    /// <summary>A template, with the common part in place of the line that asks for it.</summary>
    public static string Text(string kind) =>
        Resource(kind).Replace($"#include {CommonPart}\n", Resource(CommonPart), StringComparison.Ordinal);

    private static async Task<ExitCode> Write(string kind, string? path)
    {
        kind = kind.ToLowerInvariant();
        path ??= $"{kind}.toml";
        if (!Kinds.Contains(kind))
        {
            throw new InputException(
                $"there is no kind of study called \"{kind}\"; use one of {string.Join(", ", Kinds)}"
            );
        }

        if (Path.Exists(path))
            throw new InputException($"{path}: exists already; name another file after {kind}");

        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new InputException($"{path}: its folder does not exist");

        await File.WriteAllTextAsync(path, Text(kind), CancellationToken.None);
        Console.WriteLine(
            $"Wrote {path}. Edit it; then `qcdft check {path}` tells its cost, "
                + $"and `qcdft run {path}` runs it."
        );
        return ExitCode.Success;
    }

    private static string[] FindKinds()
    {
        var templates = Resources
            .GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .Select(name => name[ResourcePrefix.Length..]);
        return [.. templates.Where(name => name != CommonPart).Order(StringComparer.Ordinal)];
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(Resources.GetManifestResourceStream(ResourcePrefix + name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
