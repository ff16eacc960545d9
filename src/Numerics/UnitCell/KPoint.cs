namespace Dft.Numerics.UnitCell;

/// <summary>A point of the Brillouin zone.</summary>
/// <param name="Fractional">Its position, in units of the reciprocal vectors.</param>
/// <param name="Weight">The share of the zone that it stands for. The weights sum to one.</param>
internal readonly record struct KPoint(Vec3 Fractional, double Weight);
