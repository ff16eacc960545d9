using System.Text.RegularExpressions;
using Dft.Numerics.Energies;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// GTH potentials in the form of CP2K's GTH_POTENTIALS file, either one entry or a whole library. An entry is
/// a heading, a line with the electrons of each shell, and the parameters. The heading is a symbol and the
/// entry's names, as in "Mg GTH-PADE-q2 GTH-LDA", where PADE is the functional and q2 the valence.
/// </summary>
internal static partial class Cp2kFile
{
    private const string NamePrefix = "GTH-";
    private const string ValenceMark = "-Q";

    private const int MostEntries = 10_000;
    private const int MostElectronsPerShell = 100;

    /// <summary>The title of an ABINIT file can look like a heading. Such a file says "pspcod".</summary>
    public static bool Recognises(TextFile file) =>
        Heading().IsMatch(file.Text) && !file.Text.Contains("pspcod", StringComparison.OrdinalIgnoreCase);

    public static Pseudopotential Read(TextFile file, string symbol, Functional functional)
    {
        var heading = ChooseEntry(file, symbol, functional);
        var lines = new NumberLines(file, PotentialFile.Formats, heading.Index);
        lines.ReadWords("the heading");

        double valence = ReadValence(lines);
        PotentialFile.CheckValence(valence, symbol, lines.Refusal);
        if (ValenceInName(heading) is { } stated && stated != valence)
        {
            throw lines.Refusal($"the shells hold {valence} electrons, and the entry's name says {stated}");
        }

        var ion = GthParameters.ReadFull(lines, valence, hasSpinOrbitRows: false).ToIon(symbol);
        if (!lines.AtEnd && FortranNumber.IsNumber(lines.ReadWords("the next entry")[0]))
        {
            throw lines.Refusal("the entry has more lines than its counts say; the file is damaged");
        }

        return new Pseudopotential(ion, FunctionalName(heading), lines.TruncationWarning);
    }

    /// <summary>The heading of the element's only entry, or else of its default for the functional.</summary>
    private static Match ChooseEntry(TextFile file, string symbol, Functional functional)
    {
        Match[] headings = [.. Heading().Matches(file.Text).Take(MostEntries)];
        if (headings is [var only])
        {
            PotentialFile.CheckElement(Element(only), symbol, file.Refusal);
        }

        var candidates = Array.FindAll(headings, heading => Element(heading) == symbol);
        if (candidates.Length == 0)
        {
            throw file.Refusal($"has no entry for {symbol}");
        }

        string functionalName = Pseudopotential.NameOf(functional);
        if (candidates.Length > 1)
        {
            candidates = Array.FindAll(candidates, heading => FunctionalName(heading) == functionalName);
        }

        if (candidates.Length > 1)
        {
            candidates = Array.FindAll(candidates, IsDefault);
        }

        if (candidates.Length != 1)
        {
            throw file.Refusal(
                $"has no single default entry for {symbol} and {functionalName}; "
                    + "copy the one that you want into a file of its own"
            );
        }

        return candidates[0];
    }

    /// <summary>The sum of the electrons in each shell.</summary>
    private static int ReadValence(NumberLines lines)
    {
        const string What = "the electrons of each shell";
        int shellCount = lines.ReadWords(What).TakeWhile(word => word[0] != '#').Count();
        double[] electrons = lines.CurrentNumbers(shellCount, What);
        return electrons.Sum(count => lines.WholeNumber(count, "a shell's count", 0, MostElectronsPerShell));
    }

    private static string? Element(Match heading) => ChemicalElements.Symbol(heading.Groups["symbol"].Value);

    /// <summary>An entry's names, in upper case.</summary>
    private static string[] Names(Match heading)
    {
        string names = heading.Groups["names"].Value.ToUpperInvariant();
        return names.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>CP2K marks an element's default for a functional by a name without the valence.</summary>
    private static bool IsDefault(Match heading) =>
        Names(heading).Any(name => !name.Contains(ValenceMark, StringComparison.Ordinal));

    private static double? ValenceInName(Match heading)
    {
        string[] parts = Names(heading)[0].Split(ValenceMark);
        return parts.Length == 2 ? FortranNumber.Parse(parts[1]) : null;
    }

    /// <summary>CP2K calls the LDA "PADE", after the Padé form in which it is parametrised.</summary>
    private static string FunctionalName(Match heading)
    {
        string withoutValence = Names(heading)[0].Split(ValenceMark)[0];
        string name = withoutValence[NamePrefix.Length..];
        return name == "PADE" ? "LDA" : name;
    }

    [GeneratedRegex(
        @"^[ \t]*(?<symbol>[a-z]{1,2})[ \t]+(?<names>GTH-[^\n]*)$",
        RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.NonBacktracking
    )]
    private static partial Regex Heading();
}
