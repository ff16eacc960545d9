namespace Dft.Seed;

/// <summary>
/// Conversions from atomic units, with the constants of CODATA 2018. Only this project converts: the
/// libraries that it calls work in atomic units throughout.
/// </summary>
internal static class Units
{
    public const double EvPerHartree = 27.211386245988;
    public const double AngstromPerBohr = 0.529177210903;
    public const double GPaPerAtomicUnit = 29421.015697;
    public const double KelvinPerHartree = 315775.02480407;
    public const double EvPerAngstromPerAtomicUnit = EvPerHartree / AngstromPerBohr;
    public const double MjPerM2PerAtomicUnit =
        MjPerM2PerEvPerSquareAngstrom * EvPerAngstromPerAtomicUnit / AngstromPerBohr;

    private const double MjPerM2PerEvPerSquareAngstrom = 16021.76634;

    public static Dimension Length { get; } =
        new(
            "length",
            [
                new NamedUnit("bohr", 1),
                new NamedUnit("angstrom", 1 / AngstromPerBohr),
                new NamedUnit("nm", 10 / AngstromPerBohr),
                new NamedUnit("Å", 1 / AngstromPerBohr),
            ]
        );

    public static Dimension Energy { get; } =
        new(
            "energy",
            [
                new NamedUnit("eV", 1 / EvPerHartree),
                new NamedUnit("meV", 1e-3 / EvPerHartree),
                new NamedUnit("Ha", 1),
                new NamedUnit("Ry", 0.5),
                new NamedUnit("K", 1 / KelvinPerHartree),
            ]
        );

    public static Dimension Force { get; } = new("force", [.. ForceUnits()]);

    /// <summary>Every unit of energy except the kelvin, over every unit of length.</summary>
    private static IEnumerable<NamedUnit> ForceUnits()
    {
        foreach (var energy in Energy.Units.Where(unit => unit.Name != "K"))
        {
            foreach (var length in Length.Units)
            {
                yield return new NamedUnit($"{energy.Name}/{length.Name}", energy.Size / length.Size);
            }
        }
    }
}
