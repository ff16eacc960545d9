using Dft.Numerics.Grids;

namespace Dft.Numerics.UnitCell;

/// <summary>The finite-difference kinetic operator at a k-point. Plane waves are its eigenvectors, so it is applied in Fourier space.</summary>
internal sealed class BlochKinetic
{
    private readonly Stencil stencil;
    private readonly Int3 counts;

    // A line's phase per step is 2π Σ eᵢ (mᵢ + kᵢ)/nᵢ. For a given k, its part from the wave m is a whole number of 1/period turns.
    private readonly (int Period, int[] Turns)[] lines;

    public BlochKinetic(Stencil stencil, Int3 counts)
    {
        (this.stencil, this.counts) = (stencil, counts);
        lines = [.. stencil.Lines.Select(line =>
        {
            int period = (int)MathNet.Numerics.Euclid.LeastCommonMultiple([.. Enumerable.Range(0, 3).Select(axis => line.Direction[axis] == 0 ? 1L : counts[axis])]);
            var perWave = period * ((Vec3)line.Direction).Over(counts);
            return (period, counts.Points().Select(m => Int3.Wrap((int)Math.Round(perWave.Dot(m)), period)).ToArray());
        })];
    }

    /// <summary>The kinetic energy of each plane wave.</summary>
    public double[] Energies(Vec3 k)
    {
        var energies = new double[counts.Product];
        for (int d = 0; d < lines.Length; d++)
        {
            if (stencil.Lines[d].Weight != 0) energies = Fields.Add(energies, AlongLine(d, k), stencil.Lines[d].Weight);
        }

        return energies;
    }

    /// <summary>The derivative by strain of the kinetic energy of electrons spread over the plane waves.</summary>
    public Mat3 StrainDerivative(Vec3 k, double[] population) =>
        stencil.StrainDerivative([.. lines.Select((_, d) => Fields.Dot(population, AlongLine(d, k)))]);

    private double[] AlongLine(int d, Vec3 k)
    {
        var (period, turns) = lines[d];
        double offset = k.Over(counts).Dot(stencil.Lines[d].Direction);
        double[] table = [.. Enumerable.Range(0, period).Select(turn => stencil.Dispersion(2 * Math.PI * (offset + (double)turn / period)))];
        return Array.ConvertAll(turns, turn => table[turn]);
    }
}
