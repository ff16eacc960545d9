using System.Security.Cryptography;
using System.Text;
using Dft.Numerics.Potentials;
using Dft.Seed.Files;

namespace Dft.Seed.Jobs;

/// <summary>Where an ion came from: a file's path or "empty-core", and the hash of that file or of the model's parameters.</summary>
internal sealed record PotentialSource(Ion Ion, string Source, string Sha256);

/// <summary>Gives each element of a job its one ion, from the job's files or else the built-in model.</summary>
internal sealed class PotentialShelf(JobTable potentials, string folder)
{
    private readonly SortedDictionary<string, PotentialSource> sources = new(StringComparer.Ordinal);

    public IEnumerable<PotentialSource> Sources => sources.Values;

    public List<string> Warnings { get; } = [];

    /// <summary>The ion for an element's name, which was read from a key of a table.</summary>
    public Ion For(string name, JobTable table, string key)
    {
        string symbol = ChemicalElements.Symbol(name) ?? throw table.Refusal(key, $"\"{name}\" is not a chemical symbol, such as \"Mg\"");
        if (!sources.TryGetValue(symbol, out var source)) sources[symbol] = source = Load(symbol, table, key);
        return source.Ion;
    }

    /// <summary>A potential that no atom uses is most likely a slip, and would leave its element on the built-in model.</summary>
    public void CheckAllUsed()
    {
        foreach (string key in potentials.Keys.Where(key => !sources.ContainsKey(ChemicalElements.Symbol(key) ?? "")))
        {
            if (ChemicalElements.Symbol(key) is null) throw potentials.Refusal(key, "is not a chemical symbol, such as Mg");
            Warnings.Add($"electrons.potentials.{key} is not used: the job has no {key} atom");
        }
    }

    private PotentialSource Load(string symbol, JobTable table, string key)
    {
        string[] entries = [.. potentials.Keys.Where(entry => ChemicalElements.Symbol(entry) == symbol)];
        if (entries.Length > 1) throw potentials.Refusal(entries[1], $"{symbol} is given twice");
        if (entries is not [var entry] || potentials.Text(entry) == "empty-core")
        {
            return EmptyCore.Symbols.Contains(symbol)
                ? new(EmptyCore.For(symbol), "empty-core", Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(EmptyCore.Describe(symbol)))))
                : throw table.Refusal(key, $"the built-in potential covers only {string.Join(" and ", EmptyCore.Symbols)}; "
                    + $"give a local psp8 file under [electrons], as in potentials = {{ {symbol} = \"{symbol.ToLowerInvariant()}.lda.lps\" }}");
        }

        string name = potentials.Text(entry)!;
        if (name is "gth" or "all-electron") throw potentials.Refusal(entry, $"\"{name}\" is not supported; give a local psp8 file");
        try
        {
            var file = TextFile.Read(Path.Combine(folder, name));
            var (ion, warning) = Psp8File.Read(file, symbol);
            if (warning is not null) Warnings.Add(warning);
            return new(ion, Path.GetFullPath(file.Path), file.Sha256);
        }
        catch (InputException refusal)
        {
            throw potentials.Refusal(entry, refusal.Message);
        }
    }
}
