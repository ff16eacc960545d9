namespace Dft.Numerics.Potentials;

/// <summary>The projectors of one angular momentum l in a <see cref="Gth"/> potential.</summary>
/// <param name="Radius">rₗ, the width of their Gaussians. It is zero if there are no projectors.</param>
/// <param name="Coupling">The upper triangle of hᵢⱼ, by rows. Each row starts on the diagonal.</param>
internal sealed record GthChannel(double Radius, double[][] Coupling)
{
    /// <summary>
    /// h₁₂/h₂₂, h₁₃/h₃₃ and h₂₃/h₃₃ for each l, from equations 20 to 28 of Hartwigsen, Goedecker and Hutter,
    /// Phys. Rev. B 58, 3641 (1998).
    /// </summary>
    private static readonly double[][] OffDiagonalRatios =
    [
        [-Math.Sqrt(3.0 / 5) / 2, Math.Sqrt(5.0 / 21) / 2, -Math.Sqrt(100.0 / 63) / 2],
        [-Math.Sqrt(5.0 / 7) / 2, Math.Sqrt(35.0 / 11) / 6, -14 / Math.Sqrt(11) / 6],
        [-Math.Sqrt(7.0 / 9) / 2, Math.Sqrt(63.0 / 143) / 2, -18 / Math.Sqrt(143) / 2],
        [0, 0, 0],
    ];

    /// <summary>A channel of the 1998 tables, which list only the diagonal of h.</summary>
    public static GthChannel FromDiagonal(int l, double radius, double h11, double h22 = 0, double h33 = 0)
    {
        double[] ratios = OffDiagonalRatios[l];
        double h12 = ratios[0] * h22;
        double h13 = ratios[1] * h33;
        double h23 = ratios[2] * h33;
        double[][] coupling =
        [
            [h11, h12, h13],
            [h22, h23],
            [h33],
        ];
        return new GthChannel(radius, coupling);
    }

    /// <summary>hᵢⱼ on either side of the diagonal, for i and j from 0.</summary>
    public double CouplingBetween(int i, int j) => Coupling[Math.Min(i, j)][Math.Abs(i - j)];
}
