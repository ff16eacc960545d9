using Dft.Numerics.Grids;

namespace Dft.Numerics.Energies;

/// <summary>E = (Ω/2) Σ 4π |ρ(G)|² / G², over G ≠ 0. Its potential has zero mean.</summary>
internal sealed class Hartree(FourierGrid space)
{
    private readonly double[] kernel = Array.ConvertAll(space.Wavenumbers, q => q == 0 ? 0 : 4 * Math.PI / (q * q));

    public double[] Potential(double[] density) => space.Transform.Convolve(density, kernel);

    public double Energy(double[] density) => space.Integrate(density, Potential(density)) / 2;

    /// <summary>∂E/∂ε = Σ E(G) (2 G ⊗ G / G² − 1), with the number of electrons at each grid point fixed.</summary>
    public Mat3 StrainDerivative(double[] density)
    {
        var coefficients = space.Transform.Analyse(density);
        return space.Grid.Volume / 2 * Mat3.Sum(space.Grid.WaveVectors().Select((g, i) => i == 0 ? default :
            kernel[i] * Math.Pow(coefficients[i].Magnitude, 2) * (2 * g.Outer(g) / g.LengthSquared - Mat3.Identity)));
    }
}
