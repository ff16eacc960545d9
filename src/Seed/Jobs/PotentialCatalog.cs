using System.Security.Cryptography;
using System.Text;
using Dft.Numerics;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Numerics.Potentials;
using Dft.Seed.Files;
using Dft.Seed.Files.Potentials;

namespace Dft.Seed.Jobs;

/// <summary>An ion, and where its potential came from.</summary>
/// <param name="Ion">The potential.</param>
/// <param name="Source">The full path of its file, or the name of a built-in potential.</param>
/// <param name="Sha256">The hash of that file, or of the built-in parameters.</param>
internal sealed record PotentialSource(Ion Ion, string Source, string Sha256)
{
    public bool IsFile => Path.IsPathRooted(Source);
}

/// <summary>
/// Gives each element of a job its ion. Each is loaded once, because ions are the same species only if they
/// are the same object. An element for which the job names no potential gets the built-in empty core.
/// </summary>
/// <param name="electrons">
/// The table [electrons]. Its key potentials is a built-in name, or gives a name or a file by element.
/// </param>
/// <param name="folder">The job's folder, from which the paths of files start.</param>
/// <param name="functional">The functional of the run.</param>
internal sealed class PotentialCatalog(JobTable electrons, string folder, Functional functional)
{
    private const string Key = "potentials";
    private const string StandardName = "standard";
    private const string EmptyCoreName = "empty-core";
    private const string GthName = "gth";
    private const string AllElectronName = "all-electron";

    private readonly SortedDictionary<string, PotentialSource> sourcesBySymbol = new(StringComparer.Ordinal);

    /// <summary>The table by element, or null if one name stands for all.</summary>
    private readonly JobTable? byElement = electrons.IsText(Key) ? null : electrons.Table(Key);

    /// <summary>The potentials that have been asked for, in the order of their symbols.</summary>
    public IEnumerable<PotentialSource> Sources => sourcesBySymbol.Values;

    /// <summary>The job's warnings so far. The readers of structures add theirs here too.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The ion of an element.</summary>
    /// <param name="name">The element's symbol, in any letter case.</param>
    /// <param name="table">The table that named the element, for the messages.</param>
    /// <param name="key">The key that named it.</param>
    public Ion For(string name, JobTable table, string key)
    {
        string symbol = ChemicalElements.Symbol(name)
            ?? throw table.Refusal(key, $"\"{name}\" is not a chemical symbol, such as \"Mg\"");
        if (!sourcesBySymbol.TryGetValue(symbol, out var source))
        {
            source = Load(symbol, table, key);
            sourcesBySymbol[symbol] = source;
        }

        return source.Ion;
    }

    public static string HowToGiveFile(string symbol) =>
        $"give a file under [electrons], as in potentials = {{ {symbol} = \"{symbol}.psp8\" }}";

    public bool IsStandard(Ion ion) => sourcesBySymbol[ion.Symbol].Source == StandardTable.Name;

    /// <summary>
    /// Warns of each potential that no atom uses. It is most likely a mistake, which would leave the intended
    /// element with the empty core.
    /// </summary>
    public void CheckAllUsed()
    {
        if (byElement is null)
        {
            return;
        }

        foreach (string key in byElement.Keys)
        {
            string symbol = ChemicalElements.Symbol(key)
                ?? throw byElement.Refusal(key, "is not a chemical symbol, such as Mg");
            if (!sourcesBySymbol.ContainsKey(symbol))
            {
                Warnings.Add($"electrons.potentials.{key} is not used: the job has no {key} atom");
            }
        }
    }

    private PotentialSource Load(string symbol, JobTable table, string key)
    {
        if (byElement is null)
        {
            return LoadForEveryElement(symbol);
        }

        string[] entries = [.. byElement.Keys.Where(entry => ChemicalElements.Symbol(entry) == symbol)];
        if (entries.Length > 1)
        {
            throw byElement.Refusal(entries[1], $"{symbol} is given twice");
        }

        if (entries.Length == 0)
        {
            Warnings.Add(
                $"the job names no potential for {symbol}, so it gets a model that is not for publication; "
                    + $"add potentials = \"{StandardName}\" under [electrons]"
            );
            return LoadEmptyCore(symbol, cause => table.Refusal(key, cause));
        }

        string name = byElement.Text(entries[0])!;
        InputException Refusal(string cause) => byElement.Refusal(entries[0], cause);

        return LoadBuiltIn(name, symbol, Refusal) ?? LoadFile(name, symbol, Refusal);
    }

    private PotentialSource LoadForEveryElement(string symbol)
    {
        string name = electrons.Text(Key)!;
        InputException Refusal(string cause) => electrons.Refusal(Key, cause);

        return LoadBuiltIn(name, symbol, Refusal)
            ?? throw Refusal(
                $"\"{name}\" is not a built-in name; use \"{StandardName}\", \"{GthName}\", "
                    + $"\"{AllElectronName}\" or \"{EmptyCoreName}\", or {HowToGiveFile(symbol)}"
            );
    }

    /// <summary>Null if the name is not that of a built-in potential.</summary>
    private PotentialSource? LoadBuiltIn(string name, string symbol, Func<string, InputException> refusal)
    {
        return name.Trim().ToLowerInvariant() switch
        {
            StandardName or StandardTable.Name => LoadStandard(symbol, refusal),
            EmptyCoreName => LoadEmptyCore(symbol, refusal),
            GthName => LoadGth(symbol, refusal),
            AllElectronName => LoadAllElectron(symbol, refusal),
            _ => null,
        };
    }

    private PotentialSource LoadStandard(string symbol, Func<string, InputException> refusal)
    {
        if (!StandardTable.Symbols.Contains(symbol))
        {
            throw refusal(
                $"there is no standard potential for {symbol}; {Remedy(symbol)}; "
                    + $"any other element there may still be \"{StandardName}\""
            );
        }

        var ion = StandardTable.For(symbol, functional).ToIon();
        return new PotentialSource(ion, StandardTable.Name, Hash(StandardTable.Describe(symbol, functional)));
    }

    private PotentialSource LoadEmptyCore(string symbol, Func<string, InputException> refusal)
    {
        if (!EmptyCore.Symbols.Contains(symbol))
        {
            string covered = string.Join(" and ", EmptyCore.Symbols);
            throw refusal(
                $"the built-in potential covers only {covered}; {Remedy(symbol)}, or \"{AllElectronName}\""
            );
        }

        return BuiltInForLda(EmptyCore.For(symbol), EmptyCoreName, EmptyCore.Describe(symbol));
    }

    private PotentialSource LoadGth(string symbol, Func<string, InputException> refusal)
    {
        if (!GthTable.Symbols.Contains(symbol))
        {
            throw refusal($"the built-in GTH table covers H to Ar; {Remedy(symbol)}");
        }

        return BuiltInForLda(GthTable.For(symbol), GthName, GthTable.Describe(symbol));
    }

    private static PotentialSource LoadAllElectron(string symbol, Func<string, InputException> refusal)
    {
        int atomicNumber = ChemicalElements.AtomicNumber(symbol);
        if (atomicNumber > Limits.NuclearCharge)
        {
            throw refusal($"all-electron atoms end at radon; {Remedy(symbol)}");
        }

        var ion = Ion.AllElectron(symbol, atomicNumber);
        return new PotentialSource(ion, AllElectronName, Hash($"{AllElectronName} {symbol}"));
    }

    private PotentialSource LoadFile(string path, string symbol, Func<string, InputException> refusal)
    {
        try
        {
            var file = TextFile.Read(Path.Combine(folder, path));
            var potential = PotentialFile.Read(file, symbol, functional);
            Warnings.AddRange(potential.Warnings(file.Path, functional));
            return new PotentialSource(potential.Ion, Path.GetFullPath(file.Path), file.Sha256);
        }
        catch (InputException error)
        {
            throw refusal(error.Message);
        }
    }

    /// <summary>The empty core and GTH are for the LDA. Other functionals get a warning.</summary>
    private PotentialSource BuiltInForLda(Ion ion, string name, string parameters)
    {
        var potential = new Pseudopotential(ion, MadeFor: Pseudopotential.NameOf(Functional.Lda));
        Warnings.AddRange(potential.Warnings($"the {name} potential for {ion.Symbol}", functional));
        return new PotentialSource(ion, name, Hash(parameters));
    }

    /// <summary>What to tell a user whose built-in potential does not cover an element.</summary>
    private static string Remedy(string symbol)
    {
        if (StandardTable.Symbols.Contains(symbol))
        {
            return $"use potentials = \"{StandardName}\", or {HowToGiveFile(symbol)}";
        }

        string orGth = GthTable.Symbols.Contains(symbol) ? $", or use {symbol} = \"{GthName}\"" : "";
        return HowToGiveFile(symbol) + orGth;
    }

    private static string Hash(string parameters) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(parameters)));
}
