namespace Dft.Bench.Programs;

/// <summary>A cell of one element, in a form that every code's input can be written from.</summary>
/// <param name="Symbol">The element.</param>
/// <param name="Vectors">One in each row, in bohr.</param>
/// <param name="Sites">In fractional coordinates.</param>
/// <param name="SmearingEv">The Fermi-Dirac kT.</param>
/// <param name="Potential">As a job names it: a built-in potential, or a file.</param>
/// <param name="Functional">As a job names it.</param>
internal sealed record PeriodicCell(
    string Symbol,
    Mat3 Vectors,
    Vec3[] Sites,
    double SmearingEv,
    string Potential = "empty-core",
    string Functional = "lda"
)
{
    public Vec3[] VectorRows => [Vectors.A, Vectors.B, Vectors.C];

    /// <summary>One vector on each line, as ABINIT and SPARC read them.</summary>
    public static string Lines(IEnumerable<Vec3> vectors) =>
        string.Join('\n', vectors.Select(vector => $"{vector.X} {vector.Y} {vector.Z}"));

    /// <summary>A supercell of this cell.</summary>
    public PeriodicCell Repeated(Int3 repeat)
    {
        List<Vec3> sites = [];
        foreach (var cell in repeat.Points())
            sites.AddRange(Sites.Select(site => (site + cell).Over(repeat)));

        var vectors = new Mat3(repeat.X * Vectors.A, repeat.Y * Vectors.B, repeat.Z * Vectors.C);
        return this with { Vectors = vectors, Sites = [.. sites] };
    }

    /// <summary>The text of a qcdft job for this cell.</summary>
    /// <param name="method">The value of electrons.method.</param>
    /// <param name="numerics">The lines of the [numerics] table, with "; " between them.</param>
    public string Job(string method, string numerics)
    {
        string species = string.Join(", ", Sites.Select(_ => $"'{Symbol}'"));
        return $$"""
            [crystal]
            unit = "bohr"
            cell = {{TomlArray(VectorRows)}}
            species = [{{species}}]
            fractional = {{TomlArray(Sites)}}
            [electrons]
            method = "{{method}}"
            xc = "{{Functional}}"
            smearing = "{{SmearingEv}} eV"
            potentials = { {{Symbol}} = '{{Potential}}' }
            [numerics]
            {{numerics.Replace("; ", "\n", StringComparison.Ordinal)}}

            """;
    }

    private static string TomlArray(IEnumerable<Vec3> vectors)
    {
        var rows = vectors.Select(vector => $"[{vector.X}, {vector.Y}, {vector.Z}]");
        return $"[{string.Join(", ", rows)}]";
    }
}
