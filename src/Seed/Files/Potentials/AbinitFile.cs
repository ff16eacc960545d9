using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>ABINIT's text formats, which share three lines: a title; the atomic number and valence; and pspcod, pspxc, lmax, lloc and mmax.</summary>
internal static class AbinitFile
{
    public static Pseudopotential Read(TextFile file, string symbol)
    {
        // The title may be blank, and blank lines may come before it.
        var lines = new NumberLines(file, PotentialFile.Formats);
        bool untitled = lines.Next("the title") is [var first, var second, ..] && file.Text.AsSpan().TrimStart(" \t") is ['\n', ..]
            && NumberLines.Number(first) is not null && NumberLines.Number(second) is not null;
        double[] charges = untitled ? lines.Again(2, "the atomic number and the valence") : lines.Take(2, "the atomic number and the valence");
        if (PotentialFile.Mismatch(ChemicalElements.Symbol(charges[0]), charges[1], symbol) is { } mismatch) throw lines.Refusal(mismatch);
        double[] header = lines.Take(5, "pspcod, pspxc, lmax, lloc and mmax");
        int Largest() => lines.Count(header[2], "lmax", 0, header[0] == 8 ? 4 : Spherical.LargestAngularMomentum);
        var ion = header[0] switch
        {
            8 => Psp8Tables.Read(lines, symbol, charges[1], Largest(), header[3], lines.Count(header[4], "mmax", 10, RadialTable.MostRows)),
            2 => GthParameters.Of1996(lines, charges[1]).ToIon(symbol),
            3 => GthParameters.Of1998(lines, charges[1], Largest()).ToIon(symbol),
            10 => GthParameters.InFull(lines, charges[1], spinOrbitRows: true).ToIon(symbol),
            7 or 17 => throw PotentialFile.Unsupported(file, "a PAW dataset"),
            var other => throw PotentialFile.Unsupported(file, $"in ABINIT's format {other}"),
        };

        // ABINIT's numbers and Libxc's. The local density approximations differ by far less than potentials do.
        return new(ion, header[1] switch { 1 or 2 or 7 or -1009 or -1012 or -20 => "LDA", 11 or -101130 => "PBE", var other => $"ABINIT's functional {other}" }, header[0] == 8 ? null : lines.Doubt);
    }
}
