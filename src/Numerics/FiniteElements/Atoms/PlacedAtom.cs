namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>A neutral atom at a Cartesian position.</summary>
internal readonly record struct PlacedAtom(NeutralAtom Kind, Vec3 Position);
