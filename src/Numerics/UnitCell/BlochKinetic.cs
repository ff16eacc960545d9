using Dft.Numerics.Grids;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// The finite-difference kinetic operator at a k-point. Plane waves are its eigenvectors, so it is applied in
/// Fourier space (docs/method.md, "The unit cell").
/// </summary>
/// <remarks>
/// The stencil is a weighted sum of differences along lines. Along a line of direction e, the plane wave m
/// gains a phase of 2π Σ eᵢ (mᵢ + kᵢ)/nᵢ with each step, on a grid of nᵢ points. The part that m gives is a
/// whole number of 1/period turns, so the dispersion is evaluated only once for each such number.
/// </remarks>
internal sealed class BlochKinetic
{
    private readonly Stencil stencil;
    private readonly Int3 counts;
    private readonly LinePhases[] lines;

    public BlochKinetic(Stencil stencil, Int3 counts)
    {
        this.stencil = stencil;
        this.counts = counts;
        lines = [.. stencil.Lines.Select(line => PhasesAlong(line.Direction, counts))];
    }

    /// <summary>The kinetic energy of each plane wave, for k in units of the reciprocal vectors.</summary>
    public double[] Energies(Vec3 k)
    {
        var energies = new double[counts.Product];
        for (int line = 0; line < lines.Length; line++)
        {
            double weight = stencil.Lines[line].Weight;
            if (weight != 0)
                energies = Fields.Add(energies, DispersionAlong(line, k), weight);
        }

        return energies;
    }

    /// <summary>The kinetic energy's derivative by strain, given the electrons in each plane wave.</summary>
    public Mat3 StrainDerivative(Vec3 k, double[] population)
    {
        var energyOfLine = new double[lines.Length];
        for (int line = 0; line < lines.Length; line++)
            energyOfLine[line] = Fields.Dot(population, DispersionAlong(line, k));
        return stencil.StrainDerivative(energyOfLine);
    }

    private static LinePhases PhasesAlong(Int3 direction, Int3 counts)
    {
        long period = 1;
        for (int axis = 0; axis < 3; axis++)
        {
            if (direction[axis] != 0)
                period = MathNet.Numerics.Euclid.LeastCommonMultiple(period, counts[axis]);
        }

        Vec3 phasePerWave = period * ((Vec3)direction).Over(counts);
        int PhaseOf(Int3 wave) => Int3.Wrap((int)Math.Round(phasePerWave.Dot(wave)), (int)period);
        return new LinePhases((int)period, [.. counts.Points().Select(PhaseOf)]);
    }

    /// <summary>Each plane wave's kinetic energy along one line, without the line's weight.</summary>
    private double[] DispersionAlong(int line, Vec3 k)
    {
        int period = lines[line].Period;
        double turnsFromK = k.Over(counts).Dot(stencil.Lines[line].Direction);
        var dispersion = new double[period];
        for (int phase = 0; phase < period; phase++)
        {
            double turns = turnsFromK + (double)phase / period;
            dispersion[phase] = stencil.Dispersion(2 * Math.PI * turns);
        }

        return Array.ConvertAll(lines[line].Phases, phase => dispersion[phase]);
    }

    /// <param name="Period">The number of steps along the line after which the grid repeats.</param>
    /// <param name="Phases">Each plane wave's phase per step at k = 0, in units of 1/period turns.</param>
    private readonly record struct LinePhases(int Period, int[] Phases);
}
