namespace Dft.Numerics.Mechanics;

/// <summary>Strains in Voigt's notation: xx, yy, zz, yz, xz and xy, counted from zero.</summary>
internal static class EngineeringStrain
{
    public const int Components = 6;

    /// <summary>
    /// The tensor whose only engineering strain is the given one. An engineering shear is twice the tensor's
    /// entry.
    /// </summary>
    public static Mat3 Of(int component, double size)
    {
        bool isShear = component >= 3;
        var entries = new double[Components];
        entries[component] = isShear ? size / 2 : size;
        return Mat3.FromComponents(entries);
    }
}
