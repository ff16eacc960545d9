using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>An ion as a file gives it.</summary>
/// <param name="Ion">The potential.</param>
/// <param name="MadeFor">"LDA", "PBE", the file's own name for another functional, or null if the file does not say.</param>
/// <param name="Doubt">What may be wrong with the file, short of a reason to refuse it.</param>
internal sealed record Pseudopotential(Ion Ion, string? MadeFor, string? Doubt = null)
{
    public IEnumerable<string> Warnings(string name, Functional functional)
    {
        if (MadeFor is not null && MadeFor != PotentialFile.Name(functional)) yield return $"{name} was made for {MadeFor}, and this run uses {PotentialFile.Name(functional)}";
        if (Doubt is not null) yield return $"{name} {Doubt}";
    }
}

/// <summary>Tells a potential's format from its content, whatever its name.</summary>
internal static class PotentialFile
{
    public const string Formats = "a norm-conserving potential as psp8, UPF 2, recpot, or GTH in CP2K's or ABINIT's form";

    public static string Name(Functional functional) => functional.ToString().ToUpperInvariant();

    /// <param name="file">The text.</param>
    /// <param name="symbol">The element that it must be for.</param>
    /// <param name="functional">Picks the entry from a file that holds several.</param>
    public static Pseudopotential Read(TextFile file, string symbol, Functional functional)
    {
        bool Has(string mark) => file.Text.Contains(mark, StringComparison.OrdinalIgnoreCase);
        var potential = Has("<PP_") || Has("<UPF") ? UpfFile.Read(file, symbol)
            : Has("<paw_") ? throw Unsupported(file, "a PAW dataset")
            : Has("<psml") ? throw Unsupported(file, "a PSML file")
            : Has("END COMMENT") ? RecpotFile.Read(file, symbol)
            : Cp2kFile.Recognises(file) ? Cp2kFile.Read(file, symbol, functional)
            : AbinitFile.Read(file, symbol);
        return potential.Ion.Projectors.Length <= Numerics.Limits.Projectors ? potential : throw new InputException($"{file.Path}: has more than the limit of {Numerics.Limits.Projectors} projectors");
    }

    public static InputException Unsupported(TextFile file, string what) => new($"{file.Path}: is {what}, which is not supported; use {Formats}");

    /// <summary>Why a file for one element and valence cannot be used for another, or null if it can.</summary>
    public static string? Mismatch(string? found, double valence, string symbol) =>
        found != symbol ? $"this potential is for {found ?? "no known element"}, and the job gives it to {symbol}"
        : valence >= 0.1 && valence <= ChemicalElements.AtomicNumber(symbol) ? null : $"a valence of {valence} is impossible for {symbol}";
}
