namespace Dft.Bench;

/// <summary>A cell of one element, in a form that every code's input can be written from. Lengths are in bohr.</summary>
/// <param name="Symbol">The element.</param>
/// <param name="Vectors">One a row.</param>
/// <param name="Sites">Fractional.</param>
/// <param name="SmearingEv">Fermi-Dirac.</param>
/// <param name="Potential">As a job names it.</param>
/// <param name="Functional">Likewise.</param>
internal sealed record PeriodicCell(string Symbol, Mat3 Vectors, Vec3[] Sites, double SmearingEv, string Potential = "empty-core", string Functional = "lda")
{
    public static string Words(Vec3 v, string separator = " ") => string.Join(separator, v.X, v.Y, v.Z);

    public PeriodicCell Repeated(Int3 repeat) => this with
    {
        Vectors = new(repeat.X * Vectors.A, repeat.Y * Vectors.B, repeat.Z * Vectors.C),
        Sites = [.. repeat.Points().SelectMany(cell => Sites.Select(site => (site + cell).Over(repeat)))],
    };

    public string Job(string method, string numerics) => $$"""
        [crystal]
        unit = "bohr"
        cell = {{Rows([Vectors.A, Vectors.B, Vectors.C])}}
        species = [{{string.Join(", ", Sites.Select(_ => $"'{Symbol}'"))}}]
        fractional = {{Rows(Sites)}}
        [electrons]
        method = "{{method}}"
        xc = "{{Functional}}"
        smearing = "{{SmearingEv}} eV"
        potentials = { {{Symbol}} = '{{Potential}}' }
        [numerics]
        {{numerics.Replace("; ", "\n", StringComparison.Ordinal)}}

        """;

    private static string Rows(IEnumerable<Vec3> rows) => $"[{string.Join(", ", rows.Select(row => $"[{Words(row, ", ")}]"))}]";
}
