using Dft.Numerics.Potentials;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;

namespace Dft.Numerics.Energies;

/// <summary>
/// The linear response of a uniform electron gas at a finite smearing. It gives first guesses,
/// preconditioners and baselines. So it speeds a calculation up, and replaces no Kohn-Sham result.
/// </summary>
internal sealed class ElectronGas
{
    /// <summary>The response is tabulated up to this many Fermi wavenumbers.</summary>
    private const double TableEnd = 8;

    private const int TableIntervals = 400;

    /// <summary>
    /// The cold gases' Fermi levels reach this many smearings to each side of the true one.
    /// </summary>
    private const int MixtureRange = 16;

    private const int ColdGasesPerSmearing = 10;

    private readonly double density;
    private readonly double largestTabulatedWavenumber;
    private readonly CubicSpline tabulatedResponse;

    public ElectronGas(double density, double smearing)
    {
        this.density = density;
        double fermiWavenumber = FermiWavenumber(density);
        FermiLevel = FindFermiLevel(fermiWavenumber, smearing);

        var mixture = Mixture(FermiLevel, smearing);
        var wavenumbers = new double[TableIntervals + 1];
        var responses = new double[TableIntervals + 1];
        for (int j = 0; j <= TableIntervals; j++)
        {
            double q = j * TableEnd * fermiWavenumber / TableIntervals;
            wavenumbers[j] = q;
            responses[j] = mixture.Sum(gas => gas.Weight * Lindhard(q, gas.FermiWavenumber));
        }

        tabulatedResponse = CubicSpline.InterpolateNaturalSorted(wavenumbers, responses);
        largestTabulatedWavenumber = wavenumbers[^1];

        double lowestStableKernel = -StableShare / tabulatedResponse.Interpolate(0);
        ExchangeKernel = Math.Max(LocalDensityApproximation.Kernel(density), lowestStableKernel);
    }

    /// <summary>
    /// The product of a model's response and |∂v_xc/∂ρ| is kept below this. If it reached one, the model
    /// would be unstable.
    /// </summary>
    public static double StableShare => 0.7;

    /// <summary>∂v_xc/∂ρ in the LDA, limited by <see cref="StableShare"/>.</summary>
    public double ExchangeKernel { get; }

    /// <summary>μ, measured from the bottom of the band.</summary>
    public double FermiLevel { get; }

    /// <summary>k_F = (3π²ρ)^⅓.</summary>
    public static double FermiWavenumber(double density) => Math.Cbrt(3 * Math.PI * Math.PI * density);

    /// <summary>A first guess at a simple metal's bulk modulus, from its gas's ⅔ ρ E_F = ρ k_F²/3.</summary>
    public static double RoughBulkModulus(double density)
    {
        // Mg has 0.5 of its gas's modulus, and Al 0.3.
        const double ShareOfGasModulus = 0.45;
        return ShareOfGasModulus * density * Math.Pow(FermiWavenumber(density), 2) / 3;
    }

    /// <summary>χ(q) = −δρ/δV for independent electrons. Past the table it has its limit 4ρ/q².</summary>
    public double Response(double q)
    {
        return q < largestTabulatedWavenumber ? tabulatedResponse.Interpolate(q) : 4 * density / (q * q);
    }

    /// <summary>4π/q² + ∂v_xc/∂ρ, for q > 0: the potential that a unit wave of density makes.</summary>
    public double Interaction(double q) => 4 * Math.PI / (q * q) + ExchangeKernel;

    /// <summary>The dielectric function ε(q), for q > 0: the bare potential over the screened one.</summary>
    public double Dielectric(double q) => 1 + Response(q) * Interaction(q);

    /// <summary>
    /// The effective potential of an ion's local part together with its screening cloud. The cloud's density
    /// is −χ times this, and holds the ion's Z electrons.
    /// </summary>
    public double Screened(Ion ion, double q)
    {
        return q == 0 ? -ion.Valence / Response(0) : ion.Local.At(q) / Dielectric(q);
    }

    /// <summary>
    /// 1/ε at each wavenumber: the kernel that turns a potential's residual into a step towards
    /// self-consistency. It is zero at q = 0, so the step leaves the mean of the potential alone.
    /// </summary>
    public double[] Preconditioner(double[] wavenumbers)
    {
        return Array.ConvertAll(wavenumbers, q => q == 0 ? 0 : 1 / Dielectric(q));
    }

    /// <summary>The level at which the warm gas has the density of a cold one with this wavenumber.</summary>
    private static double FindFermiLevel(double fermiWavenumber, double smearing)
    {
        double RelativeDensity(ColdGas gas) => Math.Pow(gas.FermiWavenumber / fermiWavenumber, 3);

        double RelativeExcess(double level)
        {
            return Mixture(level, smearing).Sum(gas => gas.Weight * RelativeDensity(gas)) - 1;
        }

        double fermiEnergy = fermiWavenumber * fermiWavenumber / 2;
        double lowest = -MixtureRange * smearing;
        double highest = fermiEnergy + smearing;
        return Bisection.FindRoot(RelativeExcess, lowest, highest, accuracy: 1e-9, maxIterations: 200);
    }

    /// <summary>
    /// A warm gas responds as a mixture of cold ones, whose Fermi levels are spread around its own with the
    /// weight −∂f/∂ε. Those below the bottom of the band are empty, and are left out.
    /// </summary>
    private static List<ColdGas> Mixture(double fermiLevel, double smearing)
    {
        const int LastGas = MixtureRange * ColdGasesPerSmearing;
        var unitStatistics = new FermiDirac(FermiLevel: 0, Smearing: 1);
        var mixture = new List<ColdGas>();
        for (int j = -LastGas; j <= LastGas; j++)
        {
            double level = fermiLevel + j * smearing / ColdGasesPerSmearing;
            double wavenumber = Math.Sqrt(2 * Math.Max(0, level));
            double offsetInSmearings = (double)j / ColdGasesPerSmearing;
            double weight = unitStatistics.Susceptibility(offsetInSmearings) / ColdGasesPerSmearing;
            if (wavenumber > 0)
                mixture.Add(new ColdGas(wavenumber, weight));
        }

        return mixture;
    }

    /// <summary>
    /// The static response of a cold gas (Lindhard, Kgl. Danske Vidensk. Selsk. Mat.-Fys. Medd. 28, 1954):
    /// χ = (k_F/π²) (½ + (1 − x²)/4x · ln|(1 + x)/(1 − x)|), with x = q/2k_F.
    /// </summary>
    private static double Lindhard(double q, double fermiWavenumber)
    {
        double densityOfStates = fermiWavenumber / (Math.PI * Math.PI);
        return densityOfStates * LindhardShape(q / (2 * fermiWavenumber));
    }

    private static double LindhardShape(double x)
    {
        // The formula is indeterminate at 0 and 1, so its limits are used there.
        if (x == 0)
            return 1;
        if (Math.Abs(x - 1) < 1e-12)
            return 0.5;
        return 0.5 + (1 - x * x) / (4 * x) * Math.Log(Math.Abs((1 + x) / (1 - x)));
    }

    /// <summary>A gas at zero temperature, and its weight in a mixture.</summary>
    private readonly record struct ColdGas(double FermiWavenumber, double Weight);
}
