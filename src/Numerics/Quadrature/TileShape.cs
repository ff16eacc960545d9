namespace Dft.Numerics.Quadrature;

/// <summary>
/// The size of a tile, the block of points that the box kernel updates at once: a few planes along the first
/// axis, by a few rows along the second, by one SIMD vector along the third.
/// </summary>
internal readonly record struct TileShape(int Planes, int Rows);
