namespace Dft.Seed;

/// <summary>Conversions from atomic units, by CODATA 2018. They happen in this project and nowhere below it.</summary>
internal static class Units
{
    public const double EvPerHartree = 27.211386245988;
    public const double AngstromPerBohr = 0.529177210903;
    public const double GPaPerAtomicUnit = 29421.015697;
    public const double KelvinPerHartree = 315775.02480407;
    public const double EvPerAngstromPerAtomicUnit = EvPerHartree / AngstromPerBohr;
    public const double MjPerM2PerAtomicUnit = 16021.76634 * EvPerAngstromPerAtomicUnit / AngstromPerBohr;

    /// <summary>Each spelling of a unit, and its size in atomic units.</summary>
    public static Dimension Length { get; } = new("length", [("bohr", 1), ("angstrom", 1 / AngstromPerBohr), ("nm", 10 / AngstromPerBohr), ("Å", 1 / AngstromPerBohr)]);

    public static Dimension Energy { get; } = new("energy", [("eV", 1 / EvPerHartree), ("meV", 1e-3 / EvPerHartree), ("Ha", 1), ("Ry", 0.5), ("K", 1 / KelvinPerHartree)]);

    public static Dimension Force { get; } = new("force", [.. from energy in Energy.Units
                                                              where energy.Name != "K"
                                                              from length in Length.Units
                                                              select ($"{energy.Name}/{length.Name}", energy.Size / length.Size)]);
}

internal sealed record Dimension(string Name, ImmutableArray<(string Name, double Size)> Units)
{
    /// <summary>The size of a unit in any letter case, but for the M of mega, which would be a billion times the m of milli.</summary>
    public double? SizeOf(string unit) => unit.StartsWith("Me", StringComparison.Ordinal) ? null
        : Units.Where(known => known.Name.Equals(unit.Replace('\u212B', 'Å'), StringComparison.OrdinalIgnoreCase)).Select(known => (double?)known.Size).FirstOrDefault();
}
