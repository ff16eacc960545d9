using MathNet.Numerics;

namespace Dft.Numerics.Potentials;

/// <summary>
/// The analytic pseudopotential of Goedecker, Teter and Hutter, Phys. Rev. B 54, 1703 (1996).
/// With x = r/r_loc, its local part is v = −Z erf(x/√2)/r + exp(−x²/2) Σ Cᵢ x²ⁱ. Its projectors are the
/// normalised functions rˡ⁺²ⁱ exp(−r²/2rₗ²). In both, i runs from 0.
/// </summary>
/// <param name="Valence">Z.</param>
/// <param name="Radius">r_loc.</param>
/// <param name="Coefficients">Cᵢ.</param>
/// <param name="Channels">The projectors of each angular momentum l, from 0.</param>
internal sealed record Gth(double Valence, double Radius, double[] Coefficients, GthChannel[] Channels)
{
    /// <summary>Tabulates the potential.</summary>
    public Ion ToIon(string symbol)
    {
        var local = FormFactor.FromRadialTable(Valence, Projector.Step, Tabulate(LocalPotential));
        return new Ion(symbol, local) { Projectors = [.. Channels.SelectMany(ProjectorsOf)] };
    }

    /// <summary>v(r). At r = 0 it gives zero, since the transform does not use that value.</summary>
    private double LocalPotential(double r)
    {
        if (r == 0)
            return 0;

        double x = r / Radius;
        double coulomb = -Valence * SpecialFunctions.Erf(x / Math.Sqrt(2)) / r;

        // The last zero lets a potential have no coefficients at all.
        double polynomial = Polynomial.Evaluate(x * x, [.. Coefficients, 0]);
        return coulomb + Math.Exp(-x * x / 2) * polynomial;
    }

    private static IEnumerable<Projector> ProjectorsOf(GthChannel channel, int l)
    {
        if (channel.Radius == 0)
            return [];

        var functions = new double[channel.Coupling.Length][];
        for (int i = 0; i < functions.Length; i++)
            functions[i] = TabulateGaussian(l + 2 * i, channel.Radius);
        return Projector.Separate(l, functions, channel.CouplingBetween);
    }

    /// <summary>r β(r), where β is r to a power times exp(−r²/2 width²), with ∫ r² β² dr = 1.</summary>
    private static double[] TabulateGaussian(int power, double width)
    {
        double normalisation = Math.Sqrt(2 / (width * SpecialFunctions.Gamma(power + 1.5)));
        double Value(double r)
        {
            double gaussian = Math.Exp(-r * r / (2 * width * width));
            return normalisation * Math.Pow(r / width, power + 1) * gaussian;
        }

        return Tabulate(Value);
    }

    /// <summary>A function of r, at the radii where projectors have their values.</summary>
    private static double[] Tabulate(Func<double, double> function) =>
        [.. Enumerable.Range(0, Projector.MostValues).Select(i => function(i * Projector.Step))];
}
