namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>A bare nucleus, towards which quadrature points must crowd because −Z/r is singular.</summary>
/// <param name="Position">Its Cartesian position.</param>
/// <param name="Charge">Z, which sets how fast the orbitals fall away from it.</param>
internal readonly record struct BareNucleus(Vec3 Position, double Charge);
