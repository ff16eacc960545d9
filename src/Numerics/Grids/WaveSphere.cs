using System.Numerics;
using Dft.Numerics.Crystals;

namespace Dft.Numerics.Grids;

/// <summary>
/// The reciprocal lattice vectors G inside a sphere, and sums over them. A real field has f(−G) = f(G)*, so
/// only one of each pair ±G is listed. G = 0 is left out.
/// </summary>
internal sealed class WaveSphere
{
    private const int RowsPerTask = 64;
    private const int WavesPerTask = 4096;

    /// <summary>The largest magnitude that an index can have, along each axis.</summary>
    private readonly Int3 reach;

    private readonly Row[] rows;

    /// <param name="referenceCell">The undeformed cell, for which the sphere is drawn.</param>
    /// <param name="cell">The deformed cell, which gives the <see cref="Vectors"/>.</param>
    /// <param name="radius">The sphere's radius. Vectors on its surface are left out.</param>
    public WaveSphere(Mat3 referenceCell, Mat3 cell, double radius)
    {
        var referenceReciprocal = 2 * Math.PI * referenceCell.Dual;
        var reciprocal = 2 * Math.PI * cell.Dual;
        bool IsInside(Int3 wave) => (wave * referenceReciprocal).Length < radius * (1 - Lattice.Tolerance);

        reach = Lattice.Reach(referenceReciprocal, radius).Floor();
        var halfBox = Int3.Between(new Int3(0, -reach.Y, -reach.Z), reach);
        Indices = [.. halfBox.Where(wave => wave.IsForward && IsInside(wave))];
        Vectors = Array.ConvertAll(Indices, wave => wave * reciprocal);
        rows = RowsOf(Indices);
    }

    public int Count => Indices.Length;

    /// <summary>Each G in units of the reciprocal cell's vectors, with Z running fastest.</summary>
    public Int3[] Indices { get; }

    /// <summary>Each G in Cartesian coordinates.</summary>
    public Vec3[] Vectors { get; }

    /// <summary>The largest sphere whose waves a grid tells apart.</summary>
    public static WaveSphere HeldBy(Grid grid) => new(grid.ReferenceCell, grid.Cell, grid.Cutoff);

    /// <summary>S(G) = Σ weight · exp(−iG·x), over sources at fractional positions x.</summary>
    public Complex[] StructureFactor(IEnumerable<(Vec3 Fractional, double Weight)> sources)
    {
        var factor = new Complex[Count];
        Source[] tabulated =
        [
            .. sources.Select(source => new Source(PhasesAt(-source.Fractional), source.Weight)),
        ];

        void AddToRows(int firstRow, int endRow)
        {
            foreach (var (phases, weight) in tabulated)
            {
                foreach (var (first, start, length) in rows.AsSpan(firstRow..endRow))
                {
                    var rowFactor = weight * phases.X[first.X + reach.X] * phases.Y[first.Y + reach.Y];
                    var alongRow = phases.Z.AsSpan(first.Z + reach.Z, length);
                    var target = factor.AsSpan(start, length);
                    for (int i = 0; i < target.Length; i++)
                        target[i] += rowFactor * alongRow[i];
                }
            }
        }

        Threads.ForRanges(rows.Length, RowsPerTask, AddToRows);
        return factor;
    }

    /// <summary>
    /// The gradient, at a point, of the real field Σ f(G) exp(iG·x) over the whole sphere. Over the listed
    /// half, that is −2 Σ G Im[f(G) exp(iG·x)].
    /// </summary>
    public Vec3 Gradient(Complex[] coefficients, Vec3 fractional)
    {
        var phases = PhasesAt(fractional);
        Vec3 gradient = default;
        foreach (var (first, start, length) in rows)
        {
            // G grows by equal steps along a row, so the terms' sum and their first moment are enough.
            Complex sum = 0;
            Complex moment = 0;
            for (int i = 0; i < length; i++)
            {
                var term = coefficients[start + i] * phases.Z[first.Z + reach.Z + i];
                sum += term;
                moment += i * term;
            }

            var rowPhase = phases.X[first.X + reach.X] * phases.Y[first.Y + reach.Y];
            gradient += (rowPhase * sum).Imaginary * Vectors[start];
            if (length > 1)
                gradient += (rowPhase * moment).Imaginary * (Vectors[start + 1] - Vectors[start]);
        }

        return -2 * gradient;
    }

    /// <summary>The real field with a given mean and given coefficients, on a grid.</summary>
    /// <param name="fourier">The grid's transform.</param>
    /// <param name="counts">The grid's extent.</param>
    /// <param name="mean">f(0).</param>
    /// <param name="coefficient">f(G), from the place of G in <see cref="Indices"/>.</param>
    public double[] Synthesise(
        FourierTransform fourier,
        Int3 counts,
        double mean,
        Func<int, Complex> coefficient
    )
    {
        var onGrid = new Complex[counts.Product];
        onGrid[0] = mean;

        // The transform keeps the real part, and twice a wave's real part is the sum over ±G.
        void FillRange(int first, int end)
        {
            for (int i = first; i < end; i++)
                onGrid[counts.IndexOf(Indices[i])] = 2 * coefficient(i);
        }

        Threads.ForRanges(Count, WavesPerTask, FillRange);
        return fourier.Synthesise(onGrid);
    }

    private static Row[] RowsOf(Int3[] indices)
    {
        var stepAlongZ = new Int3(0, 0, 1);
        var rows = new List<Row>();
        int start = 0;
        for (int end = 1; end <= indices.Length; end++)
        {
            bool rowGoesOn = end < indices.Length && indices[end] - indices[end - 1] == stepAlongZ;
            if (rowGoesOn)
                continue;

            rows.Add(new Row(indices[start], start, end - start));
            start = end;
        }

        return [.. rows];
    }

    private PhaseTables PhasesAt(Vec3 fractional)
    {
        Complex[] x = PhasesAlongAxis(fractional.X, reach.X);
        Complex[] y = PhasesAlongAxis(fractional.Y, reach.Y);
        Complex[] z = PhasesAlongAxis(fractional.Z, reach.Z);
        return new PhaseTables(x, y, z);
    }

    /// <summary>exp(2πi m · coordinate), for m from −largest to largest.</summary>
    private static Complex[] PhasesAlongAxis(double coordinate, int largest)
    {
        var phases = new Complex[2 * largest + 1];
        for (int m = -largest; m <= largest; m++)
            phases[m + largest] = Complex.FromPolarCoordinates(1, 2 * Math.PI * m * coordinate);
        return phases;
    }

    /// <summary>A run of waves whose indices differ only by consecutive steps along Z.</summary>
    /// <param name="First">The first wave's indices.</param>
    /// <param name="Start">Its place in <see cref="Indices"/>.</param>
    /// <param name="Length">The number of waves.</param>
    private readonly record struct Row(Int3 First, int Start, int Length);

    /// <summary>At one point x, exp(iG·x) is the product of an entry from each of these tables.</summary>
    private readonly record struct PhaseTables(Complex[] X, Complex[] Y, Complex[] Z);

    private readonly record struct Source(PhaseTables Phases, double Weight);
}
