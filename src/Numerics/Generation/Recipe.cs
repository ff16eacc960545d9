using System.Globalization;
using Dft.Numerics.FiniteElements.Atoms;

namespace Dft.Numerics.Generation;

/// <summary>All that the <see cref="Generator"/> is told about one element. Lengths are in bohr.</summary>
/// <param name="Symbol">The chemical symbol.</param>
/// <param name="AtomicNumber">Z.</param>
/// <param name="Valence">The valence shells of the neutral atom, from the lowest. Some may be empty.</param>
/// <param name="Spacing">That of the grid for which the pseudo-orbitals are softened.</param>
/// <param name="LocalRadius">Beyond this, the local potential is the atom's own.</param>
/// <param name="CoreRadius">Beyond this, the model core is the true one. Zero stands for no core.</param>
/// <param name="Channels">One for each angular momentum that has projectors, from l = 0.</param>
internal sealed record Recipe(
    string Symbol,
    int AtomicNumber,
    ImmutableArray<RadialAtom.Occupation> Valence,
    double Spacing,
    double LocalRadius,
    double CoreRadius,
    ImmutableArray<ChannelRecipe> Channels
)
{
    private const string ShellLetters = "spdf";

    public double ValenceElectrons => Valence.Sum(shell => shell.Electrons);

    /// <summary>The atom's other shells, which are frozen.</summary>
    public IEnumerable<RadialAtom.Occupation> Core =>
        RadialAtom
            .Configuration(AtomicNumber)
            .Where(shell => shell.Electrons > 0)
            .Where(shell => !Valence.Any(valence => valence.N == shell.N && valence.L == shell.L));

    /// <summary>The valence shells, as in "3s2 3p1".</summary>
    public string Configuration =>
        string.Join(' ', Valence.Select(shell => $"{ShellName(shell.N, shell.L)}{shell.Electrons}"));

    /// <summary>A shell's name, as in "3p".</summary>
    public static string ShellName(int n, int l) => $"{n}{ShellLetters[l]}";

    /// <summary>Reads a row of the <see cref="StandardTable"/>.</summary>
    public static Recipe Parse(string row)
    {
        string[] words = row.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return new Recipe(
            Symbol: words[0],
            AtomicNumber: (int)Number(words[1]),
            Valence: [.. words[2].Split(',').Select(ParseShell)],
            Spacing: Number(words[3]),
            LocalRadius: Number(words[4]),
            CoreRadius: Number(words[5]),
            Channels: [.. words[6..].Select(ParseChannel)]
        );
    }

    /// <summary>The whole recipe. Results hold this text's hash, so its form must not change.</summary>
    public string Describe()
    {
        var channels = Channels.Select(channel => $"{channel.Radius}/{channel.EnergyGap}/{channel.Emphasis}");
        return $"{Symbol} {Configuration}; spacing {Spacing}, local {LocalRadius}, "
            + $"core {CoreRadius}, channels {string.Join(' ', channels)}";
    }

    private static RadialAtom.Occupation ParseShell(string word) =>
        new(N: (int)Number(word[..1]), L: ShellLetters.IndexOf(word[1]), Electrons: Number(word[2..]));

    private static ChannelRecipe ParseChannel(string word)
    {
        double[] numbers = Array.ConvertAll(word.Split('/'), Number);
        return new ChannelRecipe(Radius: numbers[0], EnergyGap: numbers[1], Emphasis: numbers[2]);
    }

    private static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);
}

/// <summary>The part of a <see cref="Recipe"/> for one angular momentum.</summary>
/// <param name="Radius">Beyond this, the pseudo-orbitals are the atom's own.</param>
/// <param name="EnergyGap">
/// How far the second reference state lies above the first, in hartree, unless both are valence shells.
/// </param>
/// <param name="Emphasis">
/// The <see cref="Softener"/>'s K. A hard shell needs more than 1, to be soft in a plane-wave code as well.
/// </param>
internal readonly record struct ChannelRecipe(double Radius, double EnergyGap, double Emphasis);
