using Dft.Seed;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;

namespace Dft.Bench.Potentials;

/// <summary>A crystal's atomic volume and bulk modulus at zero pressure, in atomic units.</summary>
internal sealed record Equilibrium(double Volume, double BulkModulus)
{
    public static Equilibrium InAngstromsAndGPa(double volume, double bulkModulus) =>
        new(volume / Math.Pow(Units.AngstromPerBohr, 3), bulkModulus / Units.GPaPerAtomicUnit);

    /// <summary>
    /// From Birch and Murnaghan's equation of state, in which the energy is a cubic in x = V^(−2/3). The
    /// energies and pressures at two volumes fix that cubic.
    /// </summary>
    public static Equilibrium Between(StatePoint expanded, StatePoint compressed)
    {
        StatePoint[] points = [expanded, compressed];
        double[] x = Array.ConvertAll(points, point => Math.Pow(point.Volume, -2.0 / 3));
        double[] energies = Array.ConvertAll(points, point => point.Energy);
        double[] slopes = Array.ConvertAll(points, point =>
            1.5 * point.Pressure * Math.Pow(point.Volume, 5.0 / 3)
        );
        var cubic = CubicSpline.InterpolateHermiteSorted(x, energies, slopes);

        double root = Bisection.FindRoot(cubic.Differentiate, x[0], x[1], accuracy: 1e-12);
        double volume = Math.Pow(root, -1.5);
        return new Equilibrium(volume, 4.0 / 9 * root * root * cubic.Differentiate2(root) / volume);
    }

    /// <summary>The errors of the volume and the modulus, in per cent.</summary>
    public (double Volume, double BulkModulus) ErrorsAgainst(Equilibrium exact) =>
        (100 * (Volume / exact.Volume - 1), 100 * (BulkModulus / exact.BulkModulus - 1));
}

/// <summary>A point of an equation of state, for one atom.</summary>
internal sealed record StatePoint(double Volume, double Energy, double Pressure);
