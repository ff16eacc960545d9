using System.CommandLine;

namespace Dft.Seed.Commands;

internal static class NewCommand
{
    private const string Folder = "templates/";

    public static IReadOnlyList<string> Kinds { get; } = [.. typeof(NewCommand).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Folder, StringComparison.Ordinal)).Select(name => name[Folder.Length..]).Where(kind => kind != "common").Order(StringComparer.Ordinal)];

    public static Command Create()
    {
        var kind = new Argument<string>("KIND") { Description = $"The kind of study: {string.Join(", ", Kinds)}" };
        var file = new Argument<string?>("JOB.toml") { Description = "Where to write it [default: KIND.toml]", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("new", "Write a commented job to start from") { kind, file };
        command.SetAction((parsed, _) => Shared.Guarded(async () =>
        {
            string chosen = parsed.GetRequiredValue(kind).ToLowerInvariant(), path = parsed.GetValue(file) ?? $"{chosen}.toml";
            if (!Kinds.Contains(chosen)) throw new InputException($"there is no kind of study called \"{chosen}\"; use one of {string.Join(", ", Kinds)}");
            if (Path.Exists(path)) throw new InputException($"{path}: exists already; name another file after {chosen}");
            if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))) throw new InputException($"{path}: its folder does not exist");
            await File.WriteAllTextAsync(path, Text(chosen), CancellationToken.None);
            Console.WriteLine($"Wrote {path}. Edit it; then `qcdft check {path}` tells its cost, and `qcdft run {path}` runs it.");
            return ExitCode.Success;
        }));
        return command;
    }

    /// <summary>A template has a mark where the crystal and the electrons that most of them share belong.</summary>
    public static string Text(string kind) => Resource(kind).Replace("#include common\n", Resource("common"), StringComparison.Ordinal);

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(NewCommand).Assembly.GetManifestResourceStream(Folder + name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
