using Dft.Numerics;
using Dft.Numerics.Energies;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// Reads a pseudopotential in any supported format. The format is recognised from the content, whatever the
/// file's name. docs/potentials.md lists the formats and their limits.
/// </summary>
internal static class PotentialFile
{
    /// <summary>What a file should be, for the messages.</summary>
    public const string Formats =
        "a norm-conserving potential as psp8, UPF 2, recpot, or GTH in CP2K's or ABINIT's form";

    private const double SmallestValence = 0.1;

    /// <param name="file">The text.</param>
    /// <param name="symbol">The element that it must be for.</param>
    /// <param name="functional">Picks the entry from a file that holds several.</param>
    public static Pseudopotential Read(TextFile file, string symbol, Functional functional)
    {
        var potential = ReadByFormat(file, symbol, functional);
        if (potential.Ion.Projectors.Length > Limits.Projectors)
        {
            throw file.Refusal($"has more than the limit of {Limits.Projectors} projectors");
        }

        return potential;
    }

    public static InputException Unsupported(TextFile file, string what) =>
        file.Refusal($"is {what}, which is not supported; use {Formats}");

    /// <summary>Refuses a potential that is for another element than the job's.</summary>
    /// <param name="found">The file's element, or null if it names no known one.</param>
    /// <param name="symbol">The job's element.</param>
    /// <param name="refusal">Makes the error for a cause.</param>
    public static void CheckElement(string? found, string symbol, Func<string, InputException> refusal)
    {
        if (found != symbol)
        {
            string element = found ?? "no known element";
            throw refusal($"this potential is for {element}, and the job gives it to {symbol}");
        }
    }

    public static void CheckValence(double valence, string symbol, Func<string, InputException> refusal)
    {
        bool isPossible = valence >= SmallestValence && valence <= ChemicalElements.AtomicNumber(symbol);
        if (!isPossible)
        {
            throw refusal($"a valence of {valence} is impossible for {symbol}");
        }
    }

    private static Pseudopotential ReadByFormat(TextFile file, string symbol, Functional functional)
    {
        bool Contains(string mark) => file.Text.Contains(mark, StringComparison.OrdinalIgnoreCase);

        if (Contains("<PP_") || Contains("<UPF"))
        {
            return UpfFile.Read(file, symbol);
        }

        if (Contains("<paw_"))
        {
            throw Unsupported(file, "a PAW dataset");
        }

        if (Contains("<psml"))
        {
            throw Unsupported(file, "a PSML file");
        }

        if (Contains(RecpotFile.EndOfComment))
        {
            return RecpotFile.Read(file, symbol);
        }

        if (Cp2kFile.Recognises(file))
        {
            return Cp2kFile.Read(file, symbol, functional);
        }

        return AbinitFile.Read(file, symbol);
    }
}
