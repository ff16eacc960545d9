using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Dft.Seed.Reports;

/// <summary>The look that all plots share.</summary>
internal static class Figure
{
    public static PlotModel Between(Axis bottom, Axis left)
    {
        (bottom.Position, left.Position, bottom.AxisTitleDistance, left.AxisTitleDistance) = (AxisPosition.Bottom, AxisPosition.Left, 8, 14);
        return new()
        {
            Axes = { bottom, left },
            Background = OxyColors.White,
            DefaultFont = "Helvetica, Arial, sans-serif",
            Padding = new(10, 14, 22, 10),
            DefaultColors = [.. ((string[])["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]).Select(OxyColor.Parse)],
        };
    }

    public static Axis Linear(string title) => new LinearAxis { Title = title, MinimumPadding = 0.05, MaximumPadding = 0.05 };

    public static Axis Logarithmic(string title) => new LogarithmicAxis { Title = title, MinimumPadding = 0.05, MaximumPadding = 0.05, LabelFormatter = value => $"{value:0.#e0}" };

    public static PlotModel WithLine(this PlotModel plot, IEnumerable<(double X, double Y)> points, string? title = null, bool markers = true)
    {
        var line = new LineSeries { Title = title, MarkerType = markers ? MarkerType.Circle : MarkerType.None, MarkerSize = 3, StrokeThickness = 1.5 };
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        plot.Series.Add(line);
        if (title is not null && plot.Legends.Count == 0) plot.Legends.Add(new OxyPlot.Legends.Legend { LegendPlacement = OxyPlot.Legends.LegendPlacement.Outside, LegendLineSpacing = 6 });
        return plot;
    }

    public static PlotModel WithDots(this PlotModel plot, IEnumerable<(double X, double Y)> points, double size, OxyColor fill, OxyColor? rim = null)
    {
        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = size, MarkerFill = fill, MarkerStroke = rim ?? OxyColors.Undefined };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        plot.Series.Add(dots);
        return plot;
    }

    public static string Svg(this PlotModel plot, int width = 520, int height = 360) => SvgExporter.ExportToString(plot, width, height, isDocument: false);
}
