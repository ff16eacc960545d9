using Dft.Bench.Support;
using Dft.Seed.Reports;
using OxyPlot;
using OxyPlot.Series;

namespace Dft.Bench.Convergence;

/// <summary>Plots errors against a setting, with one colour for each <see cref="Quantity"/>.</summary>
internal static class ErrorPlot
{
    /// <param name="setting">The title of the horizontal axis.</param>
    /// <param name="dots">Is drawn with dots, and gives the legend.</param>
    /// <param name="squares">Is drawn with open squares.</param>
    public static string Svg(string setting, ErrorSeries dots, ErrorSeries? squares = null)
    {
        var plot = Figure.Between(Figure.Linear(setting), Figure.Logarithmic("error"));

        // Lines that name no colour take the plot's default ones in turn.
        foreach (var quantity in Quantity.All)
            plot.WithLine(dots.Points(quantity), quantity.Label);

        if (squares is not null)
        {
            foreach (var (index, quantity) in Quantity.All.Index())
                plot.Series.Add(OpenSquares(squares.Points(quantity), plot.DefaultColors[index]));
        }

        return ManualFigure.Svg(plot);
    }

    private static LineSeries OpenSquares(IEnumerable<(double X, double Y)> points, OxyColor colour)
    {
        var line = new LineSeries
        {
            Color = colour,
            StrokeThickness = 1.5,
            MarkerType = MarkerType.Square,
            MarkerFill = OxyColors.White,
            MarkerStroke = colour,
        };
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        return line;
    }
}
