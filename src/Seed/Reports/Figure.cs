using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Dft.Seed.Reports;

/// <summary>The look that all plots share, and their export as SVG.</summary>
internal static class Figure
{
    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2");
    public static readonly OxyColor Orange = OxyColor.Parse("#D55E00");

    /// <summary>The share of an axis's range that is left empty at each end.</summary>
    private const double AxisPadding = 0.05;

    /// <summary>
    /// OxyPlot's exporter takes text for narrower than it is drawn, and clips a legend to that width. These
    /// pixels of padding make room for the rest.
    /// </summary>
    private const double LegendPadding = 40;

    /// <summary>The colours of a plot's lines after the first two, which are blue and orange.</summary>
    private static readonly string[] FurtherColours = ["#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];

    /// <summary>An empty plot with these axes.</summary>
    public static PlotModel Between(Axis bottom, Axis left)
    {
        bottom.Position = AxisPosition.Bottom;
        bottom.AxisTitleDistance = 8;
        left.Position = AxisPosition.Left;
        left.AxisTitleDistance = 14;
        return new PlotModel
        {
            Axes = { bottom, left },
            Background = OxyColors.White,
            DefaultFont = "Helvetica, Arial, sans-serif",
            Padding = new OxyThickness(left: 10, top: 14, right: 22, bottom: 10),
            DefaultColors = [Blue, Orange, .. FurtherColours.Select(OxyColor.Parse)],
        };
    }

    public static Axis Linear(string title) =>
        new LinearAxis
        {
            Title = title,
            MinimumPadding = AxisPadding,
            MaximumPadding = AxisPadding,
        };

    public static Axis Logarithmic(string title) =>
        new LogarithmicAxis
        {
            Title = title,
            MinimumPadding = AxisPadding,
            MaximumPadding = AxisPadding,
            LabelFormatter = value => $"{value:0.#e0}",
        };

    /// <summary>Adds a line to the plot. One with a title is listed in a legend.</summary>
    public static PlotModel WithLine(
        this PlotModel plot,
        IEnumerable<(double X, double Y)> points,
        string? title = null,
        bool markers = true
    )
    {
        var line = new LineSeries
        {
            Title = title,
            MarkerType = markers ? MarkerType.Circle : MarkerType.None,
            MarkerSize = 3,
            StrokeThickness = 1.5,
        };
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        plot.Series.Add(line);
        if (title is not null && plot.Legends.Count == 0)
            plot.Legends.Add(OutsideLegend());

        return plot;
    }

    /// <summary>Adds circles to the plot, with a radius in pixels.</summary>
    public static PlotModel WithDots(
        this PlotModel plot,
        IEnumerable<(double X, double Y)> points,
        double size,
        OxyColor fill,
        OxyColor? rim = null
    )
    {
        var dots = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = size,
            MarkerFill = fill,
            MarkerStroke = rim ?? OxyColors.Undefined,
        };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        plot.Series.Add(dots);
        return plot;
    }

    public static string Svg(this PlotModel plot, int width = 520, int height = 360) =>
        SvgExporter.ExportToString(plot, width, height, isDocument: false);

    private static Legend OutsideLegend() =>
        new()
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendLineSpacing = 6,
            LegendPadding = LegendPadding,
            LegendMargin = 0,
        };
}
