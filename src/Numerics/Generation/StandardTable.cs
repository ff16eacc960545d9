using System.Collections.Concurrent;
using Dft.Numerics.Energies;

namespace Dft.Numerics.Generation;

/// <summary>
/// The built-in potentials. Results name this table, so neither its rows nor what the <see cref="Generator"/>
/// makes of them may change. Better potentials go in another table, with another name.
/// <para>
/// The radii and energies began as those of Shojaei, Pask, Medford and Suryanarayana, Comput. Phys. Commun.
/// 283, 108594 (2023), for the elements that have the same valence shells there.
/// </para>
/// </summary>
internal static class StandardTable
{
    public const string Name = "standard-1";

    /// <summary>
    /// A <see cref="Recipe"/> on each row: the element, Z, the valence shells, the grid's spacing, the local
    /// radius, the core radius, and then radius/gap for each channel from s.
    /// </summary>
    private const string Rows = """
        H   1 1s1               0.40 0.90 0    1.20/1.0 1.20/1.0
        Li  3 2s1,2p0           0.65 1.60 1.00 2.20/1.5 2.20/1.5
        Be  4 2s2,2p0           0.48 1.30 0.80 1.75/2.0 1.75/2.0
        B   5 2s2,2p1           0.40 1.10 0.80 1.50/2.0 1.50/2.0
        C   6 2s2,2p2           0.35 1.10 0.70 1.30/2.0 1.30/1.5
        N   7 2s2,2p3           0.35 1.10 0.65 1.35/1.5 1.40/1.5
        O   8 2s2,2p4           0.35 1.20 0.60 1.40/1.0 1.50/1.0 1.40/1.0
        Na 11 3s1,3p0           0.75 2.00 1.60 2.60/1.0 2.60/1.0 2.60/1.0
        Mg 12 3s2,3p0           0.70 2.00 1.50 2.30/1.5 2.30/1.5 2.30/1.5
        Al 13 3s2,3p1           0.65 1.80 1.40 2.10/2.0 2.10/2.0 2.10/1.5
        Si 14 3s2,3p2           0.60 1.70 1.30 2.00/2.0 2.00/2.0 2.00/1.5
        P  15 3s2,3p3           0.55 1.50 1.20 1.90/2.0 1.90/2.0 1.90/2.0
        S  16 3s2,3p4           0.50 1.40 1.10 1.80/2.0 1.85/2.0 1.90/1.5
        K  19 3s2,3p6,4s1       0.60 1.90 1.00 2.25 2.65/0.8 2.65/0.8
        Ca 20 3s2,3p6,4s2       0.54 1.80 0.90 2.30 2.50/2.0 2.65/2.0
        Sc 21 3s2,3p6,3d1,4s2   0.48 1.50 0.85 2.30 2.40/2.0 2.45/2.0
        Ti 22 3s2,3p6,3d2,4s2   0.44 1.60 0.80 2.10 2.20/2.0 2.20/1.5
        V  23 3s2,3p6,3d3,4s2   0.41 1.50 0.75 1.90 2.00/1.6 2.05/1.5
        Cr 24 3s2,3p6,3d5,4s1   0.40 1.45 0.75 1.85 2.05/1.6 2.05/1.0
        Mn 25 3s2,3p6,3d5,4s2   0.39 1.40 0.70 1.85 2.05/2.0 2.05/1.0
        Fe 26 3s2,3p6,3d6,4s2   0.39 1.40 0.70 1.80 2.10/2.2 2.10/1.0
        Co 27 3s2,3p6,3d7,4s2   0.39 1.10 0.65 1.70 2.15/2.4 2.15/0.8
        Ni 28 3d8,4s2,4p0       0.39 1.70 1.00 2.10/1.5 2.15/1.5 2.10/1.0
        Cu 29 3d10,4s1,4p0      0.39 1.70 1.00 2.10/1.5 2.20/1.5 2.10/1.5
        Zn 30 3d10,4s2,4p0      0.40 1.90 1.00 2.20/1.5 2.25/1.5 2.20/1.0
        Ga 31 4s2,4p1           0.60 2.00 1.50 2.30/2.0 2.30/2.0 2.40/1.5
        Ge 32 4s2,4p2           0.60 2.00 1.50 2.20/2.0 2.25/2.0 2.30/1.5
        Sr 38 4s2,4p6,5s2       0.60 2.00 1.10 2.50 2.45/3.0 2.60/3.0
        Y  39 4s2,4p6,4d1,5s2   0.55 2.05 1.05 2.30 2.25/2.0 2.45/3.0
        Zr 40 4s2,4p6,4d2,5s2   0.54 2.00 1.00 2.25 2.20/2.0 2.50/2.0
        Nb 41 4s2,4p6,4d4,5s1   0.50 1.60 0.95 2.10 2.10/1.8 2.20/1.5
        Mo 42 4s2,4p6,4d5,5s1   0.49 1.40 0.90 2.10 2.20/2.0 2.20/2.0
        Pd 46 4d10,5s0,5p0      0.47 1.80 1.30 2.30/1.5 2.40/1.5 2.30/1.5
        Ag 47 4d10,5s1,5p0      0.48 1.80 1.30 2.40/1.5 2.50/1.5 2.45/1.0
        Cd 48 4d10,5s2,5p0      0.48 1.80 1.30 2.40/1.5 2.50/1.5 2.45/1.5
        In 49 5s2,5p1           0.65 2.20 1.80 2.60/1.5 2.60/1.5 2.70/1.5
        Sn 50 5s2,5p2           0.65 2.20 1.80 2.50/1.5 2.50/1.5 2.60/1.5
        Sb 51 5s2,5p3           0.62 2.10 1.70 2.40/2.0 2.40/2.0 2.50/1.5
        Ta 73 5s2,5p6,5d3,6s2   0.54 2.15 1.10 2.35 2.30/1.5 2.45/1.8 2.60/2.5
        W  74 5s2,5p6,5d4,6s2   0.55 2.30 1.10 2.35 2.50/1.5 2.50/1.0 2.55/2.8
        Pt 78 5d9,6s1,6p0       0.52 1.90 1.40 2.40/1.5 2.50/1.5 2.40/1.0 2.40/2.5
        Au 79 5d10,6s1,6p0      0.52 2.00 1.40 2.45/1.5 2.55/1.5 2.50/1.5 2.50/2.0
        Pb 82 6s2,6p2           0.70 2.30 1.90 2.70/1.5 2.70/1.5 2.80/1.5
        Bi 83 6s2,6p3           0.65 2.20 1.90 2.60/1.5 2.60/1.5 2.70/1.5
        """;

    /// <summary>Each potential is generated once in a process.</summary>
    private static readonly ConcurrentDictionary<(string, Functional), Lazy<GeneratedPotential>> Generated = new();

    /// <summary>In the order of atomic number.</summary>
    public static ImmutableArray<Recipe> Recipes { get; } = [.. Rows.Split('\n').Select(row => Recipe.Parse(row.Trim()))];

    public static ImmutableArray<string> Symbols { get; } = [.. Recipes.Select(recipe => recipe.Symbol)];

    /// <summary>The potential of one of the <see cref="Symbols"/>.</summary>
    public static GeneratedPotential For(string symbol, Functional functional)
    {
        var unmade = new Lazy<GeneratedPotential>(() => Generator.Generate(RecipeFor(symbol), functional));
        return Generated.GetOrAdd((symbol, functional), unmade).Value;
    }

    /// <summary>What identifies a potential. Its last digits cannot, since they vary with the processor.</summary>
    public static string Describe(string symbol, Functional functional) =>
        $"{Name} {functional.ToString().ToUpperInvariant()} {RecipeFor(symbol).Describe()}";

    public static Recipe RecipeFor(string symbol) => Recipes.Single(recipe => recipe.Symbol == symbol);
}
