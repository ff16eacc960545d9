using System.Numerics;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Grids;

/// <summary>The reciprocal lattice vectors G inside a sphere, one of each pair ±G and without zero, and sums over them.</summary>
internal sealed class WaveSphere
{
    private readonly Int3 reach;
    private readonly (Int3 First, int Start, int Length)[] rows;

    /// <summary>The sphere is drawn in the reference cell; the vectors are those of the deformed one.</summary>
    public WaveSphere(Mat3 referenceCell, Mat3 cell, double radius)
    {
        var (reference, reciprocal) = (2 * Math.PI * referenceCell.Dual, 2 * Math.PI * cell.Dual);
        reach = Lattice.Reach(reference, radius).Floor();
        Indices = [.. Int3.Between(-reach with { X = 0 }, reach).Where(m => m.IsForward && (m * reference).Length < radius * (1 - Lattice.Tolerance))];
        Vectors = Array.ConvertAll(Indices, m => m * reciprocal);
        int[] starts = [.. Enumerable.Range(0, Count).Where(i => i == 0 || Indices[i] - Indices[i - 1] != new Int3(0, 0, 1)), Count];
        rows = [.. starts.SkipLast(1).Select((start, r) => (Indices[start], start, starts[r + 1] - start))];
    }

    public int Count => Indices.Length;

    public Int3[] Indices { get; }

    public Vec3[] Vectors { get; }

    public static WaveSphere HeldBy(Grid grid) => new(grid.ReferenceCell, grid.Cell, grid.Cutoff);

    /// <summary>S(G) = Σ weight · exp(−iG·x).</summary>
    public Complex[] StructureFactor(IEnumerable<(Vec3 Fractional, double Weight)> sources)
    {
        var factor = new Complex[Count];
        var phases = sources.Select(source => (Table: Phases(-source.Fractional), source.Weight)).ToArray();
        Threads.ForRanges(rows.Length, 64, (firstRow, endRow) =>
        {
            foreach (var (table, weight) in phases)
            {
                foreach (var (first, start, length) in rows.AsSpan(firstRow..endRow))
                {
                    var plane = weight * table[0][first.X + reach.X] * table[1][first.Y + reach.Y];
                    var along = table[2].AsSpan(first.Z + reach.Z, length);
                    var target = factor.AsSpan(start, length);
                    for (int i = 0; i < target.Length; i++) target[i] += plane * along[i];
                }
            }
        });
        return factor;
    }

    /// <summary>The gradient, at a point, of the real field Σ f(G) exp(iG·x) over the whole sphere.</summary>
    public Vec3 Gradient(Complex[] coefficients, Vec3 fractional)
    {
        var table = Phases(fractional);
        Vec3 gradient = default;
        foreach (var (first, start, length) in rows)
        {
            Complex sum = 0, moment = 0;
            for (int i = 0; i < length; i++)
            {
                var term = coefficients[start + i] * table[2][first.Z + reach.Z + i];
                sum += term;
                moment += i * term;
            }

            var plane = table[0][first.X + reach.X] * table[1][first.Y + reach.Y];
            gradient += (plane * sum).Imaginary * Vectors[start];
            if (length > 1) gradient += (plane * moment).Imaginary * (Vectors[start + 1] - Vectors[start]);
        }

        return -2 * gradient;
    }

    /// <summary>The real field with a given mean and these coefficients, on a grid.</summary>
    public double[] Synthesise(FourierTransform fourier, Int3 counts, double mean, Func<int, Complex> coefficient)
    {
        var all = new Complex[counts.Product];
        all[0] = mean;
        Threads.ForRanges(Count, 4096, (first, end) =>
        {
            for (int i = first; i < end; i++) all[counts.IndexOf(Indices[i])] = 2 * coefficient(i);
        });
        return fourier.Synthesise(all);
    }

    private Complex[][] Phases(Vec3 fractional) => [.. Enumerable.Range(0, 3).Select(axis =>
        Enumerable.Range(-reach[axis], 2 * reach[axis] + 1).Select(m => Complex.FromPolarCoordinates(1, 2 * Math.PI * m * fractional[axis])).ToArray())];
}
