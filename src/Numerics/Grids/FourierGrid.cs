using System.Numerics;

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

    /// <summary>A real field's coefficient for each wave of the <see cref="Sphere"/>.</summary>
    public Complex[] Analyse(ReadOnlySpan<double> field)
    {
        var coefficients = Transform.Analyse(field);
        return Array.ConvertAll(Sphere.Indices, m => coefficients[grid.Counts.IndexOf(m)]);
    }

    /// <summary>A field of another grid on the same cell, carried to this one by the waves that both spheres hold.</summary>
    public double[] Resample(FourierGrid other, ReadOnlySpan<double> field)
    {
        var (given, waves) = (other.Transform.Analyse(field), new Complex[grid.Size]);
        waves[0] = given[0];
        foreach (var m in (Sphere.Count < other.Sphere.Count ? Sphere : other.Sphere).Indices) waves[grid.Counts.IndexOf(m)] = 2 * given[other.Grid.Counts.IndexOf(m)];
        return Transform.Synthesise(waves);
    }

    /// <summary>The real field with a given mean, and a coefficient for each wave of the <see cref="Sphere"/>.</summary>
    public double[] Synthesise(double mean, Func<int, Complex> coefficient) => Sphere.Synthesise(Transform, grid.Counts, mean, coefficient);
}
