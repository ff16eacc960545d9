namespace Dft.Numerics.Quadrature;

/// <summary>One atom's projectors in a <see cref="NonlocalPotential"/>.</summary>
/// <param name="Species">The index of their set among the potential's.</param>
/// <param name="Position">The atom's position, in grid steps.</param>
/// <param name="Weight">
/// A factor on their energies. It is one, except while the coupling integral switches them on or off
/// (docs/method.md, "Projectors").
/// </param>
internal readonly record struct NonlocalAtom(int Species, Vec3 Position, double Weight);
