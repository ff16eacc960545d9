namespace Dft.Numerics;

/// <summary>The pseudopotentials that need no file. Both are for the LDA.</summary>
public enum BuiltInPotential
{
    /// <summary>A model potential for Mg and Al.</summary>
    EmptyCore,

    /// <summary>That of Hartwigsen, Goedecker and Hutter, for H to Ar.</summary>
    Gth,
}
