using Dft.Numerics.Grids;

namespace Dft.Numerics.Energies;

/// <summary>
/// The electrostatic energy of a periodic density in a cell of volume Ω:
/// <code>
/// E = (Ω/2) Σ 4π |ρ(G)|² / G²
/// </code>
/// The sum leaves out G = 0, so the potential has zero mean (docs/method.md, "The unit cell").
/// </summary>
internal sealed class Hartree(FourierGrid space)
{
    private readonly double[] kernel = Array.ConvertAll(space.Wavenumbers, CoulombKernel);

    public double[] Potential(double[] density) => space.Transform.Convolve(density, kernel);

    public double Energy(double[] density) => space.Integrate(density, Potential(density)) / 2;

    /// <summary>
    /// The derivative by the strain ε, with the number of electrons at each grid point fixed:
    /// ∂E/∂ε = Σ E(G) (2 G ⊗ G / G² − 1), where E(G) is one wave's term of the energy.
    /// </summary>
    public Mat3 StrainDerivative(double[] density)
    {
        var coefficients = space.Transform.Analyse(density);
        var vectors = space.Grid.WaveVectors();
        Mat3 sum = default;

        // The first wave is G = 0.
        for (int i = 1; i < vectors.Length; i++)
        {
            var g = vectors[i];
            double weight = kernel[i] * Math.Pow(coefficients[i].Magnitude, 2);
            sum += weight * (2 * g.Outer(g) / g.LengthSquared - Mat3.Identity);
        }

        return space.Grid.Volume / 2 * sum;
    }

    private static double CoulombKernel(double q) => q == 0 ? 0 : 4 * Math.PI / (q * q);
}
