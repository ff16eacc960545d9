using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// ABINIT's text formats, as its documentation of pseudopotential files describes them. They all begin
/// with the same three lines:
/// <code>
/// a title
/// zatom zion                     the atomic number and the valence
/// pspcod pspxc lmax lloc mmax    see <see cref="Header"/>
/// </code>
/// </summary>
internal static class AbinitFile
{
    // The values of pspcod.
    private const double Gth1996Format = 2;
    private const double Hgh1998Format = 3;
    private const double PawFormat = 7;
    private const double Psp8Format = 8;
    private const double FullGthFormat = 10;
    private const double PawXmlFormat = 17;

    /// <summary>A psp8 file may count a channel with l = 4, as long as it has no projectors.</summary>
    private const int LargestLOfPsp8 = 4;

    public static Pseudopotential Read(TextFile file, string symbol)
    {
        var lines = new NumberLines(file, PotentialFile.Formats);
        double valence = ReadValence(lines, symbol);
        var header = ReadHeader(lines);
        var ion = ReadBody(lines, header, symbol, valence);

        // Digits lost from the end matter only in the analytic formats, whose last number is a parameter.
        string? truncationWarning = header.Format == Psp8Format ? null : lines.TruncationWarning;
        return new Pseudopotential(ion, FunctionalName(header.Functional), truncationWarning);
    }

    /// <summary>Reads the first two lines, and checks that they are for the right element.</summary>
    private static double ReadValence(NumberLines lines, string symbol)
    {
        const string ChargesLine = "the atomic number and the valence";

        // The title may be blank, and blank lines may come before it. So it is taken to be blank only if the
        // file begins with a blank line, and its first words are two numbers.
        string[] words = lines.ReadWords("the title");
        bool beginsBlank = lines.File.Text.AsSpan().TrimStart(" \t").StartsWith('\n');
        bool hasTwoNumbers = words.Length >= 2 && words.Take(2).All(FortranNumber.IsNumber);
        bool hasBlankTitle = beginsBlank && hasTwoNumbers;
        if (!hasBlankTitle)
        {
            lines.ReadWords(ChargesLine);
        }

        double[] charges = lines.CurrentNumbers(2, ChargesLine);
        double atomicNumber = charges[0];
        double valence = charges[1];
        PotentialFile.CheckElement(ChemicalElements.Symbol(atomicNumber), symbol, lines.Refusal);
        PotentialFile.CheckValence(valence, symbol, lines.Refusal);
        return valence;
    }

    private static Header ReadHeader(NumberLines lines)
    {
        double[] numbers = lines.ReadNumbers(5, "pspcod, pspxc, lmax, lloc and mmax");
        return new Header(
            Format: numbers[0],
            Functional: numbers[1],
            LargestL: numbers[2],
            LocalL: numbers[3],
            Rows: numbers[4]
        );
    }

    private static Ion ReadBody(NumberLines lines, Header header, string symbol, double valence)
    {
        switch (header.Format)
        {
            case Psp8Format:
                return ReadPsp8(lines, header, symbol, valence);
            case Gth1996Format:
                return GthParameters.Read1996(lines, valence).ToIon(symbol);
            case Hgh1998Format:
                return ReadHgh1998(lines, header, valence).ToIon(symbol);
            case FullGthFormat:
                return GthParameters.ReadFull(lines, valence, hasSpinOrbitRows: true).ToIon(symbol);
            case PawFormat or PawXmlFormat:
                throw PotentialFile.Unsupported(lines.File, "a PAW dataset");
            default:
                throw PotentialFile.Unsupported(lines.File, $"in ABINIT's format {header.Format}");
        }
    }

    private static Ion ReadPsp8(NumberLines lines, Header header, string symbol, double valence)
    {
        int largestL = lines.WholeNumber(header.LargestL, "lmax", 0, LargestLOfPsp8);
        int rows = lines.WholeNumber(header.Rows, "mmax", RadialTable.FewestRows, RadialTable.MostRows);
        return new Psp8Tables(lines, rows).Read(symbol, valence, largestL, header.LocalL);
    }

    private static Gth ReadHgh1998(NumberLines lines, Header header, double valence)
    {
        int largestL = lines.WholeNumber(header.LargestL, "lmax", 0, Spherical.LargestAngularMomentum);
        return GthParameters.Read1998(lines, valence, largestL);
    }

    /// <summary>
    /// Positive values of pspxc are ABINIT's own, and negative ones are Libxc's. The local density
    /// approximations count as one functional, because they differ by far less than potentials do.
    /// </summary>
    private static string FunctionalName(double pspxc)
    {
        return pspxc switch
        {
            1 or -20 => "LDA", // Teter's Padé form
            2 or -1009 => "LDA", // Perdew and Zunger
            7 or -1012 => "LDA", // Perdew and Wang
            11 or -101130 => "PBE",
            _ => $"ABINIT's functional {pspxc}",
        };
    }

    /// <summary>The third line. Not every format uses every value, so each is checked where used.</summary>
    /// <param name="Format">pspcod, the format of the rest of the file.</param>
    /// <param name="Functional">pspxc, the exchange-correlation functional.</param>
    /// <param name="LargestL">lmax, the largest angular momentum.</param>
    /// <param name="LocalL">lloc, the angular momentum whose potential is the local one.</param>
    /// <param name="Rows">mmax, the number of radii in each table.</param>
    private sealed record Header(
        double Format,
        double Functional,
        double LargestL,
        double LocalL,
        double Rows
    );
}
