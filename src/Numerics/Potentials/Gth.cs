using MathNet.Numerics;

namespace Dft.Numerics.Potentials;

/// <summary>The projectors of one angular momentum: their Gaussians' radius, and the upper triangle of hᵢⱼ by rows.</summary>
internal sealed record GthChannel(double Radius, double[][] Coupling)
{
    /// <summary>h₁₂/h₂₂, h₁₃/h₃₃ and h₂₃/h₃₃ for each l, from equations 20 to 28 of Hartwigsen, Goedecker and Hutter.</summary>
    private static readonly double[][] Ratios =
    [
        [-Math.Sqrt(3.0 / 5) / 2, Math.Sqrt(5.0 / 21) / 2, -Math.Sqrt(100.0 / 63) / 2],
        [-Math.Sqrt(5.0 / 7) / 2, Math.Sqrt(35.0 / 11) / 6, -14 / Math.Sqrt(11) / 6],
        [-Math.Sqrt(7.0 / 9) / 2, Math.Sqrt(63.0 / 143) / 2, -18 / Math.Sqrt(143) / 2],
        [0, 0, 0],
    ];

    /// <summary>A channel of the 1998 tables, which list only the diagonal.</summary>
    public static GthChannel FromDiagonal(int l, double radius, double h11, double h22 = 0, double h33 = 0) =>
        new(radius, [[h11, Ratios[l][0] * h22, Ratios[l][1] * h33], [h22, Ratios[l][2] * h33], [h33]]);
}

/// <summary>
/// The analytic potential of Goedecker, Teter and Hutter, Phys. Rev. B 54, 1703 (1996). With x = r / Radius,
/// v = −Z erf(x/√2)/r + exp(−x²/2) Σ Cᵢ x²ⁱ, and the projectors are the normalised rˡ⁺²ⁱ exp(−r²/2rₗ²), for i from 0.
/// </summary>
internal sealed record Gth(double Valence, double Radius, double[] Coefficients, GthChannel[] Channels)
{
    public Ion ToIon(string symbol)
    {
        double[] radii = [.. Enumerable.Range(0, Projector.MostValues).Select(i => i * Projector.Step)];
        double Potential(double r, double x) =>
            r == 0 ? 0 : -Valence * SpecialFunctions.Erf(x / Math.Sqrt(2)) / r + Math.Exp(-x * x / 2) * Polynomial.Evaluate(x * x, [.. Coefficients, 0]);
        double[] Gaussian(int power, double radius) => Array.ConvertAll(radii, r =>
            Math.Sqrt(2 / (radius * SpecialFunctions.Gamma(power + 1.5))) * Math.Pow(r / radius, power + 1) * Math.Exp(-r * r / (2 * radius * radius)));
        return new(symbol, FormFactor.FromRadialTable(Valence, Projector.Step, Array.ConvertAll(radii, r => Potential(r, r / Radius))))
        {
            Projectors = [.. Channels.SelectMany((channel, l) => channel.Radius == 0 ? [] : Projector.Separate(
                l, [.. channel.Coupling.Select((_, i) => Gaussian(l + 2 * i, channel.Radius))], (i, j) => channel.Coupling[Math.Min(i, j)][Math.Abs(i - j)]))],
        };
    }
}
