using Dft.Numerics.Problems;
using OxyPlot.Axes;

namespace Dft.Seed.Reports;

/// <summary>
/// A sweep's first quantity against its last key, with a line for each value of its other key.
/// </summary>
internal static class SweepChart
{
    public static string Svg(SweepTable table, ImmutableArray<Outcome> runs)
    {
        var sweep = table.Sweep;
        string? LineTitle(int run) =>
            sweep.Keys.Length == 1 ? null : $"{sweep.Keys[0]} = {sweep.Points[run].Values[0]}";

        string quantity = table.Quantities[0];
        var (axis, positions) = AbscissaOf(table, [.. runs.Select(Presenter.For)]);
        var plot = Figure.Between(axis, Figure.Linear(quantity));
        foreach (var line in Enumerable.Range(0, runs.Length).GroupBy(LineTitle))
        {
            List<(double X, double Y)> points = [];
            foreach (int run in line)
            {
                if (table.Runs[run][quantity] is { } value)
                    points.Add((positions[run], (double)value));
            }

            plot.WithLine(points, line.Key);
        }

        return plot.Svg();
    }

    /// <summary>
    /// A specimen's size gets a logarithmic axis. The values of any other key are evenly spaced.
    /// </summary>
    private static Abscissa AbscissaOf(SweepTable table, Presenter[] runs)
    {
        var sweep = table.Sweep;
        string key = sweep.Keys[^1];
        if (key == "atoms")
            return new Abscissa(
                Figure.Logarithmic("atoms"),
                [.. table.Runs.Select(run => (double)run["atoms"]!)]
            );

        if (key == "radius" && runs[0].DomainRadius is not null)
        {
            var nanometres = runs.Select(run => run.DomainRadius!.Value * Units.AngstromPerBohr / 10);
            return new Abscissa(Figure.Logarithmic("radius, nm"), [.. nanometres]);
        }

        string[] values = [.. sweep.Points.Select(point => point.Values[^1])];
        List<string> labels = [.. values.Distinct()];
        var axis = new CategoryAxis
        {
            Title = key,
            ItemsSource = labels,
            IsTickCentered = true,
            Minimum = -0.5,
            Maximum = labels.Count - 0.5,
        };
        return new Abscissa(axis, [.. values.Select(value => (double)labels.IndexOf(value))]);
    }

    /// <summary>The horizontal axis, and where each run lies on it.</summary>
    private sealed record Abscissa(Axis Axis, double[] Positions);
}
