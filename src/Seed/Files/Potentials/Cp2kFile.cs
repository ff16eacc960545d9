using System.Text.RegularExpressions;
using Dft.Numerics.Energies;

namespace Dft.Seed.Files.Potentials;

/// <summary>CP2K's GTH potentials, one or a whole library. An entry is a symbol with its names, the electrons of each shell, and the parameters.</summary>
internal static partial class Cp2kFile
{
    public static bool Recognises(TextFile file) => Heading().IsMatch(file.Text) && !file.Text.Contains("pspcod", StringComparison.OrdinalIgnoreCase);

    public static Pseudopotential Read(TextFile file, string symbol, Functional functional)
    {
        const int MostEntries = 10_000;
        var all = Heading().Matches(file.Text).Take(MostEntries).ToArray();
        var entries = Array.FindAll(all, entry => ChemicalElements.Symbol(entry.Groups[1].Value) == symbol);
        if (entries.Length == 0)
            throw new InputException($"{file.Path}: " + (all is [var only] ? PotentialFile.Mismatch(ChemicalElements.Symbol(only.Groups[1].Value), 1, symbol) : $"has no entry for {symbol}"));

        // Among those of the job's functional, CP2K marks its default by a name without the valence.
        if (entries.Length > 1) entries = Array.FindAll(entries, entry => MadeFor(entry) == PotentialFile.Name(functional));
        if (entries.Length > 1) entries = Array.FindAll(entries, entry => Names(entry).Any(name => !name.Contains("-Q", StringComparison.Ordinal)));
        if (entries is not [var chosen])
            throw new InputException($"{file.Path}: has no single default entry for {symbol} and {PotentialFile.Name(functional)}; copy the one that you want into a file of its own");

        var lines = new NumberLines(file, PotentialFile.Formats, chosen.Index);
        lines.Next("the heading");
        double valence = lines.Again(lines.Next("the electrons of each shell").TakeWhile(word => word[0] != '#').Count(), "the electrons of each shell").Sum(count => lines.Count(count, "a shell's count", 0, 100));
        if (PotentialFile.Mismatch(symbol, valence, symbol) is { } mismatch) throw lines.Refusal(mismatch);
        if (Names(chosen)[0].Split("-Q") is [_, var named] && NumberLines.Number(named) is { } stated && stated != valence)
            throw lines.Refusal($"the shells hold {valence} electrons, and the entry's name says {stated}");
        var ion = GthParameters.InFull(lines, valence, spinOrbitRows: false).ToIon(symbol);
        if (!lines.AtEnd && NumberLines.Number(lines.Next("the next entry")[0]) is not null) throw lines.Refusal("the entry has more lines than its counts say; the file is damaged");
        return new(ion, MadeFor(chosen), lines.Doubt);
    }

    private static string[] Names(Match entry) => entry.Groups[2].Value.ToUpperInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    private static string MadeFor(Match entry) => Names(entry)[0].Split("-Q")[0]["GTH-".Length..] is var name && name == "PADE" ? "LDA" : name;

    [GeneratedRegex(@"^[ \t]*([a-z]{1,2})[ \t]+(GTH-[^\n]*)$", RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Heading();
}
