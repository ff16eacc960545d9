namespace Dft.Numerics;

/// <summary>How tightly the numerical settings are chosen.</summary>
public enum AccuracyLevel
{
    /// <summary>For a first look.</summary>
    Draft,

    /// <summary>Defect energies to about 10 meV.</summary>
    Normal,

    /// <summary>To check the others.</summary>
    Fine,
}
