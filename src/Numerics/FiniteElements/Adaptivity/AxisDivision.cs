using MathNet.Numerics.Interpolation;

namespace Dft.Numerics.FiniteElements.Adaptivity;

/// <summary>Cuts one axis of a mesh into elements of wanted sizes.</summary>
internal static class AxisDivision
{
    private const int SamplesPerSegment = 2000;

    /// <summary>
    /// A segment that wants this little more than a whole number of elements gets no extra one.
    /// </summary>
    private const double Forgiven = 0.03;

    /// <summary>The positions of the elements' faces.</summary>
    /// <param name="anchors">Positions that must be faces, in order, with the two ends of the axis.</param>
    /// <param name="density">The wanted number of elements per unit, at a position.</param>
    public static ImmutableArray<double> Faces(double[] anchors, Func<double, double> density)
    {
        List<double> faces = [];
        for (int segment = 1; segment < anchors.Length; segment++)
            faces.AddRange(FacesFrom(anchors[segment - 1], anchors[segment], density));

        return [.. faces, anchors[^1]];
    }

    /// <summary>
    /// The faces of one segment without its last, at equal steps of the integrated density.
    /// </summary>
    private static IEnumerable<double> FacesFrom(double start, double end, Func<double, double> density)
    {
        // The samples crowd towards both ends, where a nucleus may be.
        var places = new double[SamplesPerSegment + 1];
        for (int i = 0; i < places.Length; i++)
            places[i] = double.Lerp(start, end, Math.Pow(Math.Sin(Math.PI / 2 * i / SamplesPerSegment), 2));

        var counts = new double[places.Length];
        for (int i = 1; i < places.Length; i++)
        {
            double middle = (places[i] + places[i - 1]) / 2;
            counts[i] = counts[i - 1] + (places[i] - places[i - 1]) * density(middle);
        }

        double wanted = counts[^1];
        int elements = Math.Max(1, (int)Math.Ceiling(wanted - Forgiven));
        var placeOfCount = LinearSpline.InterpolateSorted(counts, places);
        return Enumerable
            .Range(0, elements)
            .Select(element => placeOfCount.Interpolate(wanted * element / elements));
    }
}
