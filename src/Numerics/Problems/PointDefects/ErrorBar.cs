namespace Dft.Numerics.Problems.PointDefects;

/// <summary>The estimated error of a formation energy. See docs/method.md, "The error bar".</summary>
internal sealed record ErrorBar(ImmutableArray<ErrorSource> Sources)
{
    public double Total => Sources.Sum(source => source.Error);

    public ErrorSource Largest => Sources.MaxBy(source => source.Error)!;
}

/// <summary>One source of error in a formation energy.</summary>
/// <param name="Name">The setting that was raised.</param>
/// <param name="Change">What that did to the energy.</param>
/// <param name="Error">The error that the change points to, the relaxation energy's included.</param>
internal sealed record ErrorSource(string Name, double Change, double Error)
{
    /// <summary>Raising a setting is taken to remove at least half of its error.</summary>
    private const double ErrorPerChange = 2;

    public static ErrorSource NoSizeError { get; } = new("size", 0, 0);

    /// <summary>
    /// From two unrelaxed calculations. The relaxation energy is quadratic in the unrelaxed forces, so its
    /// relative error is twice theirs.
    /// </summary>
    public static ErrorSource OfSetting(
        string name,
        double change,
        IReadOnlyList<Vec3> forces,
        IReadOnlyList<Vec3> raisedForces,
        double relaxationEnergy
    )
    {
        double forceNorm = Math.Sqrt(forces.Sum(force => force.LengthSquared));
        double forceChange = Math.Sqrt(forces.Zip(raisedForces, (a, b) => (a - b).LengthSquared).Sum());
        double relaxationChange =
            forceNorm > 0 ? 2 * Math.Abs(relaxationEnergy) * forceChange / forceNorm : 0;
        return new ErrorSource(name, change, ErrorPerChange * (Math.Abs(change) + relaxationChange));
    }

    /// <summary>
    /// A held surface costs an energy that falls as 1/N. So all of it follows from the change on going to a
    /// larger specimen.
    /// </summary>
    public static ErrorSource OfSize(double change, long atoms, long moreAtoms) =>
        new(NoSizeError.Name, change, Math.Abs(change) / (1 - (double)atoms / moreAtoms));
}
