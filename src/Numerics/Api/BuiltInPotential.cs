namespace Dft.Numerics;

/// <summary>The pseudopotentials that need no file. All are for the LDA.</summary>
public enum BuiltInPotential
{
    /// <summary>A model potential for Mg and Al.</summary>
    EmptyCore,

    /// <summary>That of Hartwigsen, Goedecker and Hutter, for H to Ar.</summary>
    Gth,

    /// <summary>The norm-conserving potentials for publication, of 44 elements.</summary>
    Standard,
}
