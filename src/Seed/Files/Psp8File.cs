using System.Globalization;
using Dft.Numerics.Potentials;

namespace Dft.Seed.Files;

/// <summary>
/// ABINIT's format 8, for potentials that are purely local: a title, five lines of settings, the local channel's number,
/// and rows of index, r and v(r) in atomic units on an even mesh from r = 0.
/// </summary>
internal static class Psp8File
{
    private const int MostRows = 100_000;

    /// <summary>At the end of the table r·v must be −Z to within this, or the Coulomb tail that replaces it would be a step.</summary>
    private const double TailTolerance = 1e-3;

    /// <summary>ABINIT's numbers for the local density approximations, its own and Libxc's. They differ by far less than potentials do.</summary>
    private static readonly int[] LocalFunctionals = [1, 2, 7, -1009, -1012, -20];

    /// <summary>The ion, and a warning if the file was made for another functional.</summary>
    public static (Ion Ion, string? Warning) Read(TextFile file, string symbol)
    {
        InputException Refusal(int line, string cause) => new($"{file.Path}, line {line}: {cause}");
        if (file.Text.AsSpan().TrimStart().StartsWith("<") || file.Text.Contains("END COMMENT", StringComparison.Ordinal))
            throw new InputException($"{file.Path}: is a UPF, XML or recpot file; only local psp8 files (such as .lps) can be read");

        var lines = file.Text.Split('\n').Select((text, index) => (Number: index + 1, Words: text.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries)))
            .Where(line => line.Words.Length > 0).ToList();
        // The title may be blank, and then is not among the lines.
        int next = lines is [var first, ..] && first.Number > 1 && Number(first.Words[0]) is not null ? 0 : 1, at = 1;
        double[] Take(int count, string what)
        {
            if (next >= lines.Count) throw Refusal(at, $"the file ends before {what}; it is cut short, or is not psp8");
            (at, var words) = lines[next++];
            double[] numbers = [.. words.Take(count).Select(Number).OfType<double>()];
            return numbers.Length == count ? numbers : throw Refusal(at, $"expected {what}; the file is damaged, or is not psp8");
        }

        var charges = Take(2, "the atomic number and the valence");
        if (ChemicalElements.Symbol(charges[0]) is var found && found != symbol)
            throw Refusal(at, $"this potential is for {found ?? $"atomic number {charges[0]}"}, and the job gives it to {symbol}");
        double valence = charges[1] > 0 && charges[1] <= charges[0] ? charges[1] : throw Refusal(at, $"a valence of {charges[1]} is impossible for {symbol}");
        var header = Take(5, "pspcod, pspxc, lmax, lloc and mmax");
        if (header[0] != 8) throw Refusal(at, $"this is ABINIT's format {header[0]}; only local potentials in format 8 can be read");
        int rows = header[4] is >= 10 and <= MostRows ? (int)header[4] : throw Refusal(at, $"mmax is {header[4]}, outside 10 to {MostRows}");
        if (header[2] is not (0 or 1 or 2 or 3 or 4)) throw Refusal(at, $"lmax is {header[2]}, outside 0 to 4");
        if (Take(2, "rchrg and fchrg")[1] > 0) throw Refusal(at, "this potential has a core correction; only purely local potentials are supported");
        if (Take((int)header[2] + 1, "the numbers of projectors").Any(count => count != 0))
            throw Refusal(at, "this potential has non-local projectors; only purely local potentials are supported");
        if (Take(1, "the extension switch")[0] > 1) throw Refusal(at, "this potential has spin-orbit terms, which are not supported");
        Take(1, "the local channel's number");

        var (radii, potential) = (new double[rows], new double[rows]);
        for (int i = 0; i < rows; i++)
        {
            var row = Take(3, $"row {i + 1} of {rows} (index, r, v)");
            (radii[i], potential[i]) = (row[1], row[2]);
            if (row[0] != i + 1) throw Refusal(at, $"row {i + 1} is numbered {row[0]}; a line is missing or repeated");
            if (i == 0 ? row[1] != 0 : !(row[1] > 0) || Math.Abs(row[1] - i * radii[1]) > 1e-4 * row[1]) throw Refusal(at, "the radii must rise evenly from zero");
        }

        if (Math.Abs(radii[^1] * potential[^1] + valence) > TailTolerance)
            throw Refusal(at, $"r·v ends at {radii[^1] * potential[^1]:G6}, not at minus the valence of {valence}; the table must reach the Coulomb tail, in hartree and bohr");
        return (Ion.FromRadialTable(symbol, valence, radii[^1] / (rows - 1), potential),
            LocalFunctionals.Contains((int)header[1]) ? null : $"{file.Path} was made for ABINIT's functional {header[1]}, and this run uses the LDA");
    }

    /// <summary>A finite number, with Fortran's D for an exponent allowed.</summary>
    private static double? Number(string word) =>
        double.TryParse(word.Replace('D', 'E').Replace('d', 'e'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
}
