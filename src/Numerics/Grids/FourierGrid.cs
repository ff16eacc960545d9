using System.Numerics;

namespace Dft.Numerics.Grids;

/// <summary>A grid together with its Fourier tables, which are worth building only once.</summary>
internal sealed class FourierGrid(Grid grid)
{
    public Grid Grid => grid;

    public FourierTransform Transform { get; } = new(grid.Counts);

    /// <summary>|G| for each Fourier coefficient.</summary>
    public double[] Wavenumbers { get; } = Array.ConvertAll(grid.WaveVectors(), vector => vector.Length);

    /// <summary>The largest sphere of waves that the grid holds. Ionic potentials are cut to it.</summary>
    public WaveSphere Sphere { get; } = WaveSphere.HeldBy(grid);

    /// <summary>∫ a(x) b(x) d³x over the cell.</summary>
    public double Integrate(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        grid.PointVolume * Fields.Dot(a, b);

    /// <summary>A real field's coefficient for each wave of the <see cref="Sphere"/>.</summary>
    public Complex[] Analyse(ReadOnlySpan<double> field)
    {
        var coefficients = Transform.Analyse(field);
        return Array.ConvertAll(Sphere.Indices, wave => coefficients[grid.Counts.IndexOf(wave)]);
    }

    /// <summary>
    /// Interpolates a field from another grid on the same cell to this one. It keeps the mean, and the waves
    /// that both grids' spheres hold.
    /// </summary>
    public double[] Resample(FourierGrid other, ReadOnlySpan<double> field)
    {
        var given = other.Transform.Analyse(field);
        var smallerSphere = Sphere.Count < other.Sphere.Count ? Sphere : other.Sphere;
        var coefficients = new Complex[grid.Size];
        coefficients[0] = given[0];

        // A sphere lists one wave of each pair ±G. Twice its real part is the sum of both.
        foreach (var wave in smallerSphere.Indices)
            coefficients[grid.Counts.IndexOf(wave)] = 2 * given[other.Grid.Counts.IndexOf(wave)];
        return Transform.Synthesise(coefficients);
    }

    /// <summary>
    /// The real field with a given mean, and a given coefficient for each wave of the <see cref="Sphere"/>.
    /// </summary>
    public double[] Synthesise(double mean, Func<int, Complex> coefficient) =>
        Sphere.Synthesise(Transform, grid.Counts, mean, coefficient);
}
