using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>An ion as a file gives it.</summary>
/// <param name="Ion">The potential.</param>
/// <param name="MadeFor">
/// The functional that it was made for: "LDA", "PBE", or the file's own name for another. It is null if the
/// file does not say.
/// </param>
/// <param name="TruncationWarning">Set if the file is readable, but may have lost its last digits.</param>
internal sealed record Pseudopotential(Ion Ion, string? MadeFor, string? TruncationWarning = null)
{
    /// <summary>A functional as <see cref="MadeFor"/> spells it.</summary>
    public static string NameOf(Functional functional) => functional.ToString().ToUpperInvariant();

    /// <summary>What the user should know before running with this potential.</summary>
    /// <param name="name">What to call the potential.</param>
    /// <param name="functional">The functional of the run.</param>
    public IEnumerable<string> Warnings(string name, Functional functional)
    {
        if (MadeFor is not null && MadeFor != NameOf(functional))
        {
            yield return $"{name} was made for {MadeFor}, and this run uses {NameOf(functional)}";
        }

        if (TruncationWarning is not null)
        {
            yield return $"{name} {TruncationWarning}";
        }
    }
}
