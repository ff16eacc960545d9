namespace Dft.Numerics.Energies;

/// <summary>An energy together with its derivative by the smearing σ.</summary>
/// <param name="Value">The energy.</param>
/// <param name="Slope">The derivative. For a free energy F, it is minus the entropy S.</param>
internal readonly record struct Thermal(double Value, double Slope)
{
    public static Thermal Sum(IEnumerable<Thermal> terms)
    {
        Thermal sum = default;
        foreach (var term in terms)
            sum += term;
        return sum;
    }

    /// <summary>
    /// F + σS/2, which is the energy at zero smearing up to terms in σ⁴ (docs/method.md, "Low smearing").
    /// </summary>
    public double AtZeroSmearing(double smearing) => Value - smearing * Slope / 2;

    public static Thermal operator +(Thermal a, Thermal b) => new(a.Value + b.Value, a.Slope + b.Slope);

    public static Thermal operator -(Thermal a, Thermal b) => new(a.Value - b.Value, a.Slope - b.Slope);

    public static Thermal operator *(double scale, Thermal a) => new(scale * a.Value, scale * a.Slope);
}
