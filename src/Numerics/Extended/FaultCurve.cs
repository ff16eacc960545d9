using MathNet.Numerics.Interpolation;

namespace Dft.Numerics.Extended;

/// <summary>A generalised stacking-fault curve (Vitek, Phil. Mag., 1968).</summary>
/// <param name="Energies">The fault's energy per area, at equal steps of its slip from none to all.</param>
internal sealed record FaultCurve(ImmutableArray<double> Energies)
{
    private const int FewestSplinePoints = 4;

    /// <summary>The spline's top is sought at this many points in each step.</summary>
    private const int SamplesPerStep = 100;

    /// <summary>
    /// The unstable stacking-fault energy: the top of a spline through the points. It is null if there are
    /// too few points, or if the curve is highest at one of its ends.
    /// </summary>
    public double? Unstable
    {
        get
        {
            if (Energies.Length < FewestSplinePoints || Energies.Max() <= Math.Max(Energies[0], Energies[^1]))
            {
                return null;
            }

            CubicSpline spline = Spline();
            var samples = Enumerable.Range(0, SamplesPerStep * (Energies.Length - 1));
            return samples.Max(sample => spline.Interpolate(sample / (double)SamplesPerStep));
        }
    }

    /// <summary>The energy against the step. It starts level, since the perfect crystal is at rest.</summary>
    private CubicSpline Spline()
    {
        double[] steps = [.. Energies.Select((_, step) => (double)step)];
        return CubicSpline.InterpolateBoundariesSorted(
            steps,
            [.. Energies],
            SplineBoundaryCondition.FirstDerivative,
            leftBoundary: 0,
            SplineBoundaryCondition.ParabolicallyTerminated,
            rightBoundary: 0
        );
    }
}
