using Dft.Numerics.Potentials;
using MathNet.Numerics.Interpolation;

namespace Dft.Numerics.Energies;

/// <summary>
/// The linear response of a uniform electron gas. It gives first guesses, preconditioners and baselines:
/// it speeds a calculation up, and stands in for no Kohn-Sham result.
/// </summary>
internal sealed class ElectronGas
{
    private const double TableEnd = 8;

    private readonly double density;
    private readonly CubicSpline response;

    public ElectronGas(double density, double smearing)
    {
        this.density = density;
        double fermi = FermiWavenumber(density), energy = fermi * fermi / 2;

        // A warm gas responds as a mixture of cold ones, with Fermi levels spread by −∂f/∂ε.
        (double K, double Weight)[] Mixture(double level) => [.. Enumerable.Range(-160, 321).Select(j => (
            Math.Sqrt(2 * Math.Max(0, level + j * smearing / 10)), new FermiDirac(0, 1).Susceptibility(j / 10.0) / 10)).Where(gas => gas.Item1 > 0)];
        FermiLevel = MathNet.Numerics.RootFinding.Bisection.FindRoot(
            level => Mixture(level).Sum(gas => gas.Weight * Math.Pow(gas.K / fermi, 3)) - 1, -16 * smearing, energy + smearing, 1e-9, 200);
        var mixture = Mixture(FermiLevel);
        double[] wavenumbers = [.. Enumerable.Range(0, 401).Select(j => j * TableEnd * fermi / 400)];
        response = CubicSpline.InterpolateNaturalSorted(wavenumbers, Array.ConvertAll(wavenumbers, q => mixture.Sum(gas => gas.Weight * Lindhard(q, gas.K))));
        ExchangeKernel = Math.Max(LocalDensityApproximation.Kernel(density), -StableShare / response.Interpolate(0));
        LongestTabulated = wavenumbers[^1];
    }

    /// <summary>A model response times |∂vxc/∂ρ| is kept below this: at one, the model would be unstable.</summary>
    public static double StableShare => 0.7;

    /// <summary>∂vxc/∂ρ.</summary>
    public double ExchangeKernel { get; }

    /// <summary>Measured from the bottom of the band.</summary>
    public double FermiLevel { get; }

    private double LongestTabulated { get; }

    public static double FermiWavenumber(double density) => Math.Cbrt(3 * Math.PI * Math.PI * density);

    /// <summary>A first guess at a simple metal's bulk modulus: Mg has 0.5 of its gas's ⅔ ρ E_F, and Al 0.3.</summary>
    public static double RoughBulkModulus(double density) => 0.45 * density * Math.Pow(FermiWavenumber(density), 2) / 3;

    /// <summary>χ(q) = −δρ/δV for independent electrons.</summary>
    public double Response(double q) => q < LongestTabulated ? response.Interpolate(q) : 4 * density / (q * q);

    /// <summary>4π/q² + ∂vxc/∂ρ, for q > 0: the potential that a wave of density makes.</summary>
    public double Interaction(double q) => 4 * Math.PI / (q * q) + ExchangeKernel;

    /// <summary>ε(q), for q > 0: the bare potential over the screened one.</summary>
    public double Dielectric(double q) => 1 + Response(q) * Interaction(q);

    /// <summary>The effective potential of an ion's local part with its screening cloud. The cloud is −χ times it.</summary>
    public double Screened(Ion ion, double q) => q == 0 ? -ion.Valence / Response(0) : ion.Local.At(q) / Dielectric(q);

    /// <summary>The kernel that turns a potential's residual into a step, on waves of these lengths. It leaves the mean alone.</summary>
    public double[] Preconditioner(double[] wavenumbers) => Array.ConvertAll(wavenumbers, q => q == 0 ? 0 : 1 / Dielectric(q));

    private static double Lindhard(double q, double fermi)
    {
        double x = q / (2 * fermi);
        double shape = x == 0 ? 1 : Math.Abs(x - 1) < 1e-12 ? 0.5 : 0.5 + (1 - x * x) / (4 * x) * Math.Log(Math.Abs((1 + x) / (1 - x)));
        return fermi / (Math.PI * Math.PI) * shape;
    }
}
