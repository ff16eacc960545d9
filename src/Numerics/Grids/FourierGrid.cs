namespace Dft.Numerics.Grids;

/// <summary>A grid with its Fourier tables, which are worth building once.</summary>
internal sealed class FourierGrid(Grid grid)
{
    public Grid Grid => grid;

    public FourierTransform Transform { get; } = new(grid.Counts);

    /// <summary>|G| for each Fourier coefficient.</summary>
    public double[] Wavenumbers { get; } = Array.ConvertAll(grid.WaveVectors(), vector => vector.Length);

    /// <summary>The waves that ionic potentials are cut to.</summary>
    public WaveSphere Sphere { get; } = WaveSphere.HeldBy(grid);

    public double Integrate(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => grid.PointVolume * Fields.Dot(a, b);

    /// <summary>The real field with a given mean, and a coefficient for each wave of the <see cref="Sphere"/>.</summary>
    public double[] Synthesise(double mean, Func<int, System.Numerics.Complex> coefficient) => Sphere.Synthesise(Transform, grid.Counts, mean, coefficient);
}
