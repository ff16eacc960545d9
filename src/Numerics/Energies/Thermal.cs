namespace Dft.Numerics.Energies;

/// <summary>An energy, with its derivative by the smearing. That of a free energy is minus the entropy.</summary>
internal readonly record struct Thermal(double Value, double Slope)
{
    public static Thermal Sum(IEnumerable<Thermal> terms) => terms.Aggregate(default(Thermal), (sum, term) => sum + term);

    /// <summary>F + σS/2, which is the energy at zero smearing up to terms in σ⁴.</summary>
    public double AtZeroSmearing(double smearing) => Value - smearing * Slope / 2;

    public static Thermal operator +(Thermal a, Thermal b) => new(a.Value + b.Value, a.Slope + b.Slope);

    public static Thermal operator -(Thermal a, Thermal b) => new(a.Value - b.Value, a.Slope - b.Slope);

    public static Thermal operator *(double scale, Thermal a) => new(scale * a.Value, scale * a.Slope);
}
