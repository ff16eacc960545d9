namespace Dft.Numerics.Potentials;

/// <summary>
/// The LDA parameters of C. Hartwigsen, S. Goedecker and J. Hutter, Phys. Rev. B 58, 3641 (1998), table I.
/// Where that table has two potentials for an element, this is the one without semicore electrons.
/// </summary>
internal static class GthTable
{
    /// <summary>The columns are Z, r_loc, C₁, C₂, r₀, h⁰₁₁, h⁰₂₂, r₁ and h¹₁₁, in atomic units.</summary>
    private static readonly Dictionary<string, double[]> Parameters = new()
    {
        ["H"] = [1, 0.200000, -4.180237, 0.725075, 0, 0, 0, 0, 0],
        ["He"] = [2, 0.200000, -9.112023, 1.698368, 0, 0, 0, 0, 0],
        ["Li"] = [1, 0.787553, -1.892612, 0.286060, 0.666375, 1.858811, 0, 1.079306, -0.005895],
        ["Be"] = [2, 0.739009, -2.592951, 0.354839, 0.528797, 3.061666, 0, 0.658153, 0.092462],
        ["B"] = [3, 0.433930, -5.578642, 0.804251, 0.373843, 6.233928, 0, 0, 0],
        ["C"] = [4, 0.348830, -8.513771, 1.228432, 0.304553, 9.522842, 0, 0, 0],
        ["N"] = [5, 0.289179, -12.234820, 1.766407, 0.256605, 13.552243, 0, 0, 0],
        ["O"] = [6, 0.247621, -16.580318, 2.395701, 0.221786, 18.266917, 0, 0, 0],
        ["F"] = [7, 0.218525, -21.307361, 3.072869, 0.195567, 23.584942, 0, 0, 0],
        ["Ne"] = [8, 0.190000, -27.692852, 4.005906, 0.179488, 28.506098, -1.076245, 0.214913, -0.000090],
        ["Na"] = [1, 0.885509, -1.238867, 0, 0.661104, 1.847271, 0.582004, 0.857119, 0.471133],
        ["Mg"] = [2, 0.651812, -2.864297, 0, 0.556478, 2.970957, 1.329941, 0.677569, 1.049881],
        ["Al"] = [3, 0.450000, -8.491351, 0, 0.460104, 5.088340, 2.679700, 0.536744, 2.193438],
        ["Si"] = [4, 0.440000, -7.336103, 0, 0.422738, 5.906928, 3.258196, 0.484278, 2.727013],
        ["P"] = [5, 0.430000, -6.654220, 0, 0.389803, 6.842136, 3.856693, 0.440796, 3.282606],
        ["S"] = [6, 0.420000, -6.554492, 0, 0.361757, 7.905303, 4.471698, 0.405285, 3.866579],
        ["Cl"] = [7, 0.410000, -6.864754, 0, 0.338208, 9.062240, 5.065682, 0.376137, 4.465876],
        ["Ar"] = [8, 0.400000, -7.100000, 0, 0.317381, 10.249487, 5.602516, 0.351619, 4.978801],
    };

    public static IReadOnlyCollection<string> Symbols => Parameters.Keys;

    /// <summary>A text that identifies an element's potential, with all its parameters.</summary>
    public static string Describe(string symbol) => $"HGH {symbol} {string.Join(' ', Parameters[symbol])}";

    public static Ion For(string symbol)
    {
        double[] row = Parameters[symbol];
        double valence = row[0];
        double localRadius = row[1];
        double[] coefficients = row[2..4];
        var sChannel = GthChannel.FromDiagonal(l: 0, radius: row[4], h11: row[5], h22: row[6]);
        var pChannel = GthChannel.FromDiagonal(l: 1, radius: row[7], h11: row[8]);
        return new Gth(valence, localRadius, coefficients, [sChannel, pChannel]).ToIon(symbol);
    }
}
