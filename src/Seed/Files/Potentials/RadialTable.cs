using Dft.Numerics.Potentials;
using MathNet.Numerics.Interpolation;

namespace Dft.Seed.Files.Potentials;

/// <summary>A function of the radius on a file's own mesh, which must rise. It is checked, and carried to the even mesh of the numerics.</summary>
/// <param name="Radii">In bohr.</param>
/// <param name="Values">In atomic units.</param>
/// <param name="Refusal">Makes the error for a cause, with the file's name and the table's.</param>
internal sealed record RadialTable(double[] Radii, double[] Values, Func<string, InputException> Refusal)
{
    public const int MostRows = 100_000;

    /// <summary>At the end of the table r·v must be −Z to within this share, or the Coulomb tail that replaces it would be a step.</summary>
    private const double TailTolerance = 1e-3;

    /// <summary>A value this far off the cubic through its neighbours, as a share of the largest, is damage. Published projectors have kinks of 2%.</summary>
    private const double Spike = 5e-2;

    /// <summary>Inside this radius, in bohr, published tables can be noisy, and weigh nothing.</summary>
    private const double Origin = 0.05;

    /// <summary>A projector or a core has fallen to this share of its largest value where its table ends.</summary>
    private const double Ended = 5e-3;

    /// <summary>Past the reach of projectors, a table is used only while r·v is still this share of Z away from its last value. The rest is noise, which r² would magnify.</summary>
    private const double Settled = 1e-5;

    /// <summary>In bohr.</summary>
    private const double LongestPotential = 50;

    /// <summary>The local potential whose values these are.</summary>
    public FormFactor AsPotential(double valence)
    {
        double unsettled = Radii.Where((r, i) => Math.Abs(r * Values[i] - Radii[^1] * Values[^1]) > Settled * valence).LastOrDefault();
        if (unsettled > LongestPotential) throw Refusal($"it has not reached its Coulomb tail at {LongestPotential} bohr");
        double[] even = Even(Math.Max(Projector.MostValues, (int)(unsettled / Projector.Step) + 3));
        double tail = (even.Length - 1) * Projector.Step * even[^1];
        return Math.Abs(tail / valence + 1) <= TailTolerance ? FormFactor.FromRadialTable(valence, Projector.Step, even)
            : throw Refusal($"r·v ends at {tail:G6} Ha bohr, not at minus the valence of {valence}; the table must reach the Coulomb tail");
    }

    public FormFactor AsDensity() => FormFactor.FromRadialTable(0, Projector.Step, Confined());

    /// <summary>The even table of a function that ends within it.</summary>
    public double[] Confined()
    {
        double[] even = Even(Projector.MostValues);
        return Math.Abs(even[^1]) <= Ended * even.Max(Math.Abs) ? even : throw Refusal($"it has not fallen to zero at {(even.Length - 1) * Projector.Step:G3} bohr");
    }

    /// <summary>The place of a value that breaks a smooth table, if one does.</summary>
    public static int? FindSpike(ReadOnlySpan<double> values, double tolerance)
    {
        for (int i = 0; i + 4 < values.Length; i++)
        {
            if (Math.Abs(values[i] - 4 * values[i + 1] + 6 * values[i + 2] - 4 * values[i + 3] + values[i + 4]) > 6 * tolerance) return i + 2;
        }

        return null;
    }

    private double[] Even(int most)
    {
        int count = Math.Min(most, (int)Math.Min(most, Radii[^1] / Projector.Step + 1e-6) + 1);
        if (count < 50 || Values.Any(value => Math.Abs(value) > 1e6)) throw Refusal("its radii or its values are out of all range; the file is damaged");
        int first = Radii.Count(r => r < Origin);
        var used = Values.AsSpan(first..Math.Min(Values.Length, Radii.Count(r => r < count * Projector.Step) + 2));
        if (FindSpike(used, Spike * Values.Max(Math.Abs)) is { } spike) throw Refusal($"its values jump near r = {Radii[first + spike]:G4} bohr; the file is damaged");
        var spline = CubicSpline.InterpolateNaturalSorted(Radii, Values);
        return [.. Enumerable.Range(0, count).Select(i => spline.Interpolate(Math.Max(Radii[0], i * Projector.Step)))];
    }
}
