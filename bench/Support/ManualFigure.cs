using Dft.Seed.Reports;
using OxyPlot;

namespace Dft.Bench.Support;

/// <summary>Exports a benchmark's plot as a figure for the pages in docs/.</summary>
internal static class ManualFigure
{
    public static string Svg(PlotModel plot) => plot.Svg(width: 620, height: 340);
}
