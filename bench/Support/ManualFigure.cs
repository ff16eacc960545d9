using Dft.Seed.Reports;
using OxyPlot;

namespace Dft.Bench.Support;

/// <summary>Exports a benchmark's plot as a figure for the pages in docs/.</summary>
internal static class ManualFigure
{
    /// <summary>
    /// OxyPlot's exporter takes text for narrower than it is drawn, and clips a legend to that width. These
    /// pixels of padding make room for the rest.
    /// </summary>
    private const double LegendPadding = 40;

    public static string Svg(PlotModel plot)
    {
        foreach (var legend in plot.Legends)
        {
            legend.LegendPadding = LegendPadding;
            legend.LegendMargin = 0;
        }

        return plot.Svg(width: 620, height: 340);
    }
}
