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
/// <para>
/// Where a shell below the valence is frozen, the radii are large, and a small change in one can bring a
/// ghost state. Mn, Fe and Co keep their semicore shells for the sake of magnetism: without them, the
/// magnetic energy of bcc iron is a fifth too large.
/// </para>
/// </summary>
internal static class StandardTable
{
    public const string Name = "standard-1";

    /// <summary>
    /// A <see cref="Recipe"/> on each row: the element, Z, the valence shells, the grid's spacing, the local
    /// radius, the core radius, and then radius/gap/emphasis for each channel from s.
    /// </summary>
    private const string Rows = """
        H   1  1s1               0.49  0.80  0.00  1.15/1.5/1    1.15/3.0/1
        Li  3  2s1,2p0           0.55  2.20  1.30  2.30/1.5/1    2.30/1.5/1
        Be  4  2s2,2p0           0.50  1.30  0.90  1.75/1.5/1    1.75/1.5/1
        B   5  2s2,2p1           0.42  1.20  1.05  1.40/1.5/1    1.40/1.5/1
        C   6  2s2,2p2           0.37  1.10  0.95  1.30/1.5/1    1.30/1.5/1
        N   7  2s2,2p3           0.36  1.10  0.90  1.35/1.5/3    1.40/1.5/3
        O   8  2s2,2p4           0.37  1.20  0.70  1.40/1.5/1    1.50/1.5/10   1.40/1.5/1
        Na 11  3s1,3p0           0.80  2.30  2.18  2.70/1.5/1    2.80/1.5/1
        Mg 12  3s2,3p0           0.78  2.50  2.15  2.50/1.5/1    2.50/1.5/1    2.50/1.5/1
        Al 13  3s2,3p1           0.70  2.20  1.85  2.20/1.5/1    2.20/1.5/1    2.20/1.5/1
        Si 14  3s2,3p2           0.64  2.00  1.65  2.00/1.5/1    2.00/1.5/1    2.00/1.5/1
        P  15  3s2,3p3           0.57  1.65  1.45  1.90/1.5/1    1.90/1.5/1    1.90/1.5/1
        S  16  3s2,3p4           0.52  1.70  1.30  1.80/1.5/1    1.85/1.5/1    1.90/1.5/1
        K  19  4s1,4p0           0.80  3.40  2.80  3.70/0.7/1    3.80/0.7/1    3.30/1.0/1
        Ca 20  3d0,4s2,4p0       0.55  3.30  2.10  3.30/1.0/1    3.30/1.0/1    2.60/1.5/1
        Sc 21  3d1,4s2,4p0       0.52  2.70  1.80  2.90/1.5/1    3.00/1.5/1    2.40/1.5/10
        Ti 22  3s2,3p6,3d2,4s2   0.45  1.80  1.10  2.00/0.0/1    2.10/2.2/10   2.10/1.5/10
        V  23  3s2,3p6,3d3,4s2   0.41  1.70  1.00  1.80/0.0/1    1.90/2.2/30   1.95/1.5/30
        Cr 24  3s2,3p6,3d5,4s1   0.41  1.45  1.00  1.80/0.0/1    2.00/2.2/100  1.85/1.5/100
        Mn 25  3s2,3p6,3d5,4s2   0.37  1.40  0.95  1.75/0.0/1    1.90/3.0/30   1.90/2.2/30
        Fe 26  3s2,3p6,3d6,4s2   0.42  1.40  0.95  1.75/0.0/1    2.00/3.0/100  2.05/1.5/100
        Co 27  3s2,3p6,3d7,4s2   0.43  1.20  0.95  1.70/0.0/1    2.10/3.0/100  2.10/1.5/100
        Ni 28  3d8,4s2,4p0       0.41  1.60  1.20  2.00/1.5/1    2.10/1.5/1    2.00/1.5/100
        Cu 29  3d10,4s1,4p0      0.37  1.60  1.20  2.05/1.5/1    2.15/1.5/1    1.82/1.5/100
        Zn 30  3d10,4s2,4p0      0.41  1.50  1.25  2.10/1.5/1    2.20/1.5/1    2.00/1.5/100
        Ga 31  4s2,4p1           0.62  1.90  2.15  2.25/1.5/1    2.25/1.5/1    2.55/2.2/1
        Ge 32  4s2,4p2           0.62  2.10  2.10  2.20/1.5/1    2.25/1.5/1    2.55/2.2/1
        Sr 38  4d0,5s2,5p0       0.70  3.60  2.40  3.60/2.0/1    3.80/2.0/1    3.00/1.0/1
        Y  39  4d1,5s2,5p0       0.60  3.00  2.10  3.10/1.5/1    3.35/1.8/1    2.80/1.5/1
        Zr 40  4s2,4p6,4d2,5s2   0.57  2.20  1.40  2.20/0.0/1    2.15/2.2/10   2.50/1.5/10
        Nb 41  4s2,4p6,4d4,5s1   0.44  1.50  1.25  1.95/0.0/1    1.95/2.2/1    2.00/1.5/1
        Mo 42  4s2,4p6,4d5,5s1   0.49  1.40  1.25  2.00/0.0/1    2.10/1.5/10   2.10/1.5/10
        Pd 46  4d9,5s1,5p0       0.47  2.00  1.40  2.40/2.2/1    2.50/1.5/1    2.25/1.5/30   2.30/1.5/1
        Ag 47  4d10,5s1,5p0      0.49  2.10  1.50  2.50/2.2/1    2.60/1.5/1    2.35/1.5/30   2.40/1.5/1
        Cd 48  4d10,5s2,5p0      0.50  2.10  1.50  2.50/2.2/1    2.50/1.5/1    2.40/2.2/100  2.40/1.5/1
        In 49  5s2,5p1           0.70  2.60  2.70  2.60/1.5/1    2.70/1.5/1    3.05/1.5/1
        Sn 50  5s2,5p2           0.68  2.45  2.60  2.50/1.5/1    2.50/1.5/1    2.75/2.2/1
        Sb 51  5s2,5p3           0.62  2.10  2.40  2.40/1.5/1    2.40/1.5/1    2.60/1.5/1
        Ta 73  5s2,5p6,5d3,6s2   0.57  2.15  1.55  2.35/0.0/1    2.30/1.5/10   2.45/1.5/10   2.60/1.5/1
        W  74  5s2,5p6,5d4,6s2   0.59  2.30  1.55  2.35/0.0/1    2.50/2.2/30   2.50/1.5/30   2.55/1.5/1
        Pt 78  5d9,6s1,6p0       0.52  2.10  1.60  2.70/4.0/1    2.60/1.5/1    2.40/2.2/30   2.40/1.5/1
        Au 79  5d10,6s1,6p0      0.53  2.10  1.65  2.50/4.0/1    2.60/1.5/1    2.45/1.5/30   2.50/1.5/1
        Pb 82  6s2,6p2           0.72  2.70  2.90  2.75/1.5/1    2.80/1.5/1    3.10/1.5/1
        Bi 83  6s2,6p3           0.66  2.55  2.80  2.65/1.5/1    2.70/1.5/1    2.90/1.5/1
        """;

    /// <summary>Each potential is generated once in a process.</summary>
    private static readonly ConcurrentDictionary<(string, Functional), Lazy<GeneratedPotential>> Generated =
        new();

    /// <summary>In the order of atomic number.</summary>
    public static ImmutableArray<Recipe> Recipes { get; } =
    [.. Rows.Split('\n').Select(row => Recipe.Parse(row.Trim()))];

    public static ImmutableArray<string> Symbols { get; } = [.. Recipes.Select(recipe => recipe.Symbol)];

    /// <summary>The potential of one of the <see cref="Symbols"/>.</summary>
    public static GeneratedPotential For(string symbol, Functional functional)
    {
        var unmade = new Lazy<GeneratedPotential>(() => Generator.Generate(RecipeFor(symbol), functional));
        return Generated.GetOrAdd((symbol, functional), unmade).Value;
    }

    /// <summary>What identifies a potential. Its digits cannot: the last vary with the processor.</summary>
    public static string Describe(string symbol, Functional functional) =>
        $"{Name} {functional.ToString().ToUpperInvariant()} {RecipeFor(symbol).Describe()}";

    public static Recipe RecipeFor(string symbol) => Recipes.Single(recipe => recipe.Symbol == symbol);
}
