using Dft.Bench.Programs;
using Dft.Bench.Support;

namespace Dft.Bench.Convergence;

/// <summary>One of the three things whose error is followed.</summary>
/// <param name="Label">Its name and unit.</param>
/// <param name="ErrorIn">Picks its error out of the three.</param>
internal sealed record Quantity(string Label, Func<CellErrors, double> ErrorIn)
{
    public static ImmutableArray<Quantity> All { get; } =
    [
        new Quantity("energy, meV/atom", errors => errors.Energy),
        new Quantity("force, meV/Å", errors => errors.Force),
        new Quantity("stress, GPa", errors => errors.Stress),
    ];
}

/// <summary>The errors of a series of runs that differ in one setting.</summary>
/// <param name="Settings">That setting's value in each run.</param>
/// <param name="Errors">Those of each run.</param>
internal sealed record ErrorSeries(double[] Settings, CellErrors[] Errors)
{
    public IEnumerable<(double Setting, double Error)> Points(Quantity quantity) =>
        Settings.Zip(Errors.Select(quantity.ErrorIn));

    /// <summary>The decades by which an error falls for each unit of the setting.</summary>
    public double DecayRate(Quantity quantity) =>
        LeastSquares.DecayRate(Settings, Errors.Select(quantity.ErrorIn));
}
