using System.CommandLine;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Seed.Exporting;
using Dft.Seed.Files;
using Dft.Seed.Jobs;

namespace Dft.Seed.Commands;

/// <summary>qcdft potential: writes a standard potential, for another code to use.</summary>
internal static class PotentialCommand
{
    public static Command Create()
    {
        var element = new Argument<string>("ELEMENT") { Description = "A chemical symbol" };
        var functional = new Option<string>("--xc")
        {
            Description = "The functional",
            HelpName = "pbe|lda",
            DefaultValueFactory = _ => "pbe",
        };
        var path = new Option<string?>("--out")
        {
            Description = "The file to write, which ends in .upf or .psp8 [default: ELEMENT.upf]",
            HelpName = "FILE",
        };
        var command = new Command("potential", "Write a standard potential for Quantum ESPRESSO or ABINIT")
        {
            element,
            functional,
            path,
        };
        command.SetAction(
            (parsed, _) =>
                CommandSupport.Guarded(() =>
                    Write(
                        parsed.GetRequiredValue(element),
                        parsed.GetRequiredValue(functional),
                        parsed.GetValue(path)
                    )
                )
        );
        return command;
    }

    /// <summary>The contents of the file, in the format that its name ends with.</summary>
    public static string Text(string symbol, Functional functional, string path)
    {
        Func<GeneratedPotential, string, string> writer = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".upf" => UpfWriter.Text,
            ".psp8" => Psp8Writer.Text,
            _ => throw new InputException(
                $"{path}: the name must end in .upf or .psp8, which sets the format"
            ),
        };
        string origin =
            "Made by qcdft, by the method of D. R. Hamann, Phys. Rev. B 88, 085117 (2013), from the recipe\n"
            + StandardTable.Describe(symbol, functional);
        return writer(StandardTable.For(symbol, functional), origin);
    }

    private static async Task<ExitCode> Write(string element, string functionalName, string? path)
    {
        string symbol = ChemicalElements.Symbol(element)
            ?? throw new InputException($"\"{element}\" is not a chemical symbol, such as Mg");
        if (!StandardTable.Symbols.Contains(symbol))
        {
            throw new InputException(
                $"there is no standard potential for {symbol}, "
                    + $"only for {string.Join(", ", StandardTable.Symbols)}; "
                    + $"in a job, {PotentialCatalog.HowToGiveFile(symbol)}"
            );
        }

        var functional = functionalName.ToLowerInvariant() switch
        {
            "pbe" => Functional.Pbe,
            "lda" => Functional.Lda,
            _ => throw new InputException($"--xc: \"{functionalName}\" is not supported; use pbe or lda"),
        };
        path ??= $"{symbol}.upf";
        string text = Text(symbol, functional, path);

        // Running the command twice is harmless, but a potential from elsewhere must not be lost.
        bool isSame = File.Exists(path) && await File.ReadAllTextAsync(path, CancellationToken.None) == text;
        if (Path.Exists(path) && !isSame)
            throw new InputException($"{path}: exists already; delete it, or name another file after --out");

        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new InputException($"{path}: its folder does not exist");

        await File.WriteAllTextAsync(path, text, CancellationToken.None);
        Console.WriteLine($"Wrote {path}: {StandardTable.Describe(symbol, functional)}");
        return ExitCode.Success;
    }
}
