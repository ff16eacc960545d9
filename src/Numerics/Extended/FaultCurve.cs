using MathNet.Numerics.Interpolation;

namespace Dft.Numerics.Extended;

/// <summary>A fault's energy per area, at equal steps of its slip from none to all.</summary>
internal sealed record FaultCurve(ImmutableArray<double> Energies)
{
    /// <summary>The top of a spline through the points, which starts level as the perfect crystal does. Null unless the curve turns over.</summary>
    public double? Unstable
    {
        get
        {
            if (Energies.Length < 4 || Energies.Max() <= Math.Max(Energies[0], Energies[^1])) return null;
            var spline = CubicSpline.InterpolateBoundariesSorted(
                [.. Energies.Select((_, i) => (double)i)], [.. Energies], SplineBoundaryCondition.FirstDerivative, 0, SplineBoundaryCondition.ParabolicallyTerminated, 0);
            return Enumerable.Range(0, 100 * (Energies.Length - 1)).Max(i => spline.Interpolate(i / 100.0));
        }
    }
}
