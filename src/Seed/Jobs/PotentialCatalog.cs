using System.Security.Cryptography;
using System.Text;
using Dft.Numerics;
using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;
using Dft.Seed.Files;
using Dft.Seed.Files.Potentials;

namespace Dft.Seed.Jobs;

/// <summary>Where an ion came from: a file's path or a built-in name, and the hash of that file or of the parameters.</summary>
internal sealed record PotentialSource(Ion Ion, string Source, string Sha256);

/// <summary>Gives each element of a job its one ion, from the job's files or else the built-in model.</summary>
internal sealed class PotentialCatalog(JobTable potentials, string folder, Functional functional)
{
    private const string EmptyCoreName = "empty-core", GthName = "gth", AllElectronName = "all-electron";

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
        string? entry = entries.FirstOrDefault(), name = entry is null ? EmptyCoreName : potentials.Text(entry)!;
        InputException Refusal(string cause) => entry is null ? table.Refusal(key, cause) : potentials.Refusal(entry, cause);
        string cure = $"under [electrons], as in potentials = {{ {symbol} = \"{symbol}.psp8\" }}" + (GthTable.Symbols.Contains(symbol) ? $", or use {symbol} = \"{GthName}\"" : "");
        switch (name.Trim().ToLowerInvariant())
        {
            case EmptyCoreName when !EmptyCore.Symbols.Contains(symbol):
                throw Refusal($"the built-in potential covers only {string.Join(" and ", EmptyCore.Symbols)}; give a file {cure}, or \"{AllElectronName}\"");
            case EmptyCoreName:
                return BuiltIn(EmptyCore.For(symbol), EmptyCoreName, EmptyCore.Describe(symbol));
            case GthName when !GthTable.Symbols.Contains(symbol):
                throw Refusal($"the built-in GTH table covers H to Ar; give a file {cure}");
            case GthName:
                return BuiltIn(GthTable.For(symbol), GthName, GthTable.Describe(symbol));
            case AllElectronName when ChemicalElements.AtomicNumber(symbol) > Limits.NuclearCharge:
                throw Refusal($"all-electron atoms end at radon; give a file {cure}");
            case AllElectronName:
                return new(Ion.AllElectron(symbol, ChemicalElements.AtomicNumber(symbol)), AllElectronName, Hash($"{AllElectronName} {symbol}"));
        }

        try
        {
            var file = TextFile.Read(Path.Combine(folder, name));
            var potential = PotentialFile.Read(file, symbol, functional);
            Warnings.AddRange(potential.Warnings(file.Path, functional));
            return new(potential.Ion, Path.GetFullPath(file.Path), file.Sha256);
        }
        catch (InputException refusal)
        {
            throw Refusal(refusal.Message);
        }
    }

    private PotentialSource BuiltIn(Ion ion, string name, string parameters)
    {
        Warnings.AddRange(new Pseudopotential(ion, PotentialFile.Name(Functional.Lda)).Warnings($"the {name} potential for {ion.Symbol}", functional));
        return new(ion, name, Hash(parameters));
    }

    private static string Hash(string parameters) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(parameters)));
}
