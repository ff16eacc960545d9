using Dft.Numerics.Potentials;
using MathNet.Numerics.Interpolation;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// A function of the radius on a file's own mesh. It is checked for damage, and resampled by a cubic spline
/// on the even mesh that the numerics use, whose spacing is <see cref="Projector.Step"/>.
/// </summary>
/// <param name="Radii">In bohr. They must rise.</param>
/// <param name="Values">In atomic units.</param>
/// <param name="Refusal">Makes the error for a cause, with the names of the file and the table.</param>
internal sealed record RadialTable(double[] Radii, double[] Values, Func<string, InputException> Refusal)
{
    public const int FewestRows = 10;
    public const int MostRows = 100_000;

    /// <summary>A value beyond this, in atomic units, is taken for damage to the file.</summary>
    public const double LargestValue = 1e6;

    /// <summary>A table that covers fewer points of the even mesh is taken for damaged.</summary>
    private const int FewestEvenPoints = 50;

    /// <summary>
    /// At the end of a local potential's table, r·v must equal −Z to within this fraction. Otherwise there
    /// would be a step where the Coulomb tail takes over.
    /// </summary>
    private const double TailTolerance = 1e-3;

    /// <summary>
    /// A value is damaged if it lies this far off the cubic through its neighbours, as a fraction of the
    /// largest value. Published projectors have kinks of 2%.
    /// </summary>
    private const double SpikeTolerance = 5e-2;

    /// <summary>
    /// Spikes are not looked for inside this radius, in bohr. Published tables can be noisy there, and the
    /// region has no weight in the integrals.
    /// </summary>
    private const double NoisyRadius = 0.05;

    /// <summary>A projector or a core must end below this fraction of its largest value.</summary>
    private const double DecayTolerance = 5e-3;

    /// <summary>
    /// Past the reach of projectors, a local potential's table is used only as far as r·v differs from its
    /// last value by this fraction of Z. The rest is noise, which the weight r² would magnify.
    /// </summary>
    private const double TailNoise = 1e-5;

    /// <summary>A local potential must have reached its Coulomb tail by this radius, in bohr.</summary>
    private const double LongestPotential = 50;

    /// <summary>The local potential v(r) that has these values, and the tail −Z/r beyond them.</summary>
    public FormFactor AsPotential(double valence)
    {
        double tailStart = StartOfCoulombTail(valence);
        if (tailStart > LongestPotential)
        {
            throw Refusal($"it has not reached its Coulomb tail at {LongestPotential} bohr");
        }

        int pointsPastTailStart = (int)(tailStart / Projector.Step) + 3;
        double[] potential = Resample(Math.Max(Projector.MostValues, pointsPastTailStart));
        double tail = LastRadius(potential) * potential[^1];
        bool endsInCoulombTail = Math.Abs(tail / valence + 1) <= TailTolerance;
        if (!endsInCoulombTail)
        {
            throw Refusal(
                $"r·v ends at {tail:G6} Ha bohr, not at minus the valence of {valence}; "
                    + "the table must reach the Coulomb tail"
            );
        }

        return FormFactor.FromRadialTable(valence, Projector.Step, potential);
    }

    /// <summary>The model core density that has these values.</summary>
    public FormFactor AsDensity() => FormFactor.FromRadialTable(0, Projector.Step, AsShortRangeFunction());

    /// <summary>The values on the even mesh of a function that must fall to zero within it.</summary>
    public double[] AsShortRangeFunction()
    {
        double[] values = Resample(Projector.MostValues);
        bool hasDecayed = Math.Abs(values[^1]) <= DecayTolerance * values.Max(Math.Abs);
        if (!hasDecayed)
        {
            throw Refusal($"it has not fallen to zero at {LastRadius(values):G3} bohr");
        }

        return values;
    }

    /// <summary>
    /// The index of the first value that lies more than the tolerance off the cubic through its four
    /// neighbours, or null if none does. That distance is a sixth of the fourth difference.
    /// </summary>
    public static int? FindSpike(ReadOnlySpan<double> values, double tolerance)
    {
        for (int i = 0; i + 4 < values.Length; i++)
        {
            double fourthDifference =
                values[i] - 4 * values[i + 1] + 6 * values[i + 2] - 4 * values[i + 3] + values[i + 4];
            if (Math.Abs(fourthDifference) > 6 * tolerance)
            {
                return i + 2;
            }
        }

        return null;
    }

    private static double LastRadius(double[] onEvenMesh) => (onEvenMesh.Length - 1) * Projector.Step;

    /// <summary>The last radius at which r·v still differs from its final value by more than noise.</summary>
    private double StartOfCoulombTail(double valence)
    {
        double finalValue = Radii[^1] * Values[^1];
        for (int i = Radii.Length - 1; i >= 0; i--)
        {
            if (Math.Abs(Radii[i] * Values[i] - finalValue) > TailNoise * valence)
            {
                return Radii[i];
            }
        }

        return 0;
    }

    /// <summary>The values on the even mesh, as far as the table and the limit on points allow.</summary>
    private double[] Resample(int mostPoints)
    {
        // The margin keeps a last radius that lies on the even mesh from being rounded off it.
        const double RoundingMargin = 1e-6;
        int steps = (int)Math.Min(mostPoints, Radii[^1] / Projector.Step + RoundingMargin);
        int count = Math.Min(mostPoints, steps + 1);
        if (count < FewestEvenPoints || Values.Any(value => Math.Abs(value) > LargestValue))
        {
            throw Refusal("its radii or its values are out of all range; the file is damaged");
        }

        CheckSmoothUpTo(count * Projector.Step);

        // A logarithmic mesh does not reach r = 0, so its first value is used inside its first radius.
        var spline = CubicSpline.InterpolateNaturalSorted(Radii, Values);
        var values = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = spline.Interpolate(Math.Max(Radii[0], i * Projector.Step));
        }

        return values;
    }

    private void CheckSmoothUpTo(double radius)
    {
        // The test of a value needs its two neighbours on each side.
        int first = Radii.Count(r => r < NoisyRadius);
        int end = Math.Min(Values.Length, Radii.Count(r => r < radius) + 2);
        double tolerance = SpikeTolerance * Values.Max(Math.Abs);
        if (FindSpike(Values.AsSpan(first..end), tolerance) is { } spike)
        {
            throw Refusal($"its values jump near r = {Radii[first + spike]:G4} bohr; the file is damaged");
        }
    }
}
