using Dft.Numerics.Algebra;
using Dft.Numerics.Grids;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Dft.Seed.Reports;

/// <summary>Colour maps of an electron density on a plane, as SVG.</summary>
internal static class DensityMaps
{
    /// <summary>The number of samples along each side.</summary>
    private const int Samples = 151;
    private const int Colours = 101;

    /// <summary>The room for the colour bar, in pixels.</summary>
    private const int RightMargin = 90;

    /// <summary>
    /// The least and the greatest end of a colour scale, in electrons per cubic ångström. No scale reaches
    /// the peak at a nucleus, which would hide the bonds.
    /// </summary>
    private const double FaintestScale = 1e-9;
    private const double DensestScale = 6;

    /// <summary>
    /// A difference's scale is cut at this share of its peak, so that the screening cloud shows beside the
    /// core.
    /// </summary>
    private const double DifferenceShare = 0.25;

    public static string Density(MapPlane plane, Grid grid, double[] density)
    {
        double[,] samples = Sample(plane, grid, density);
        return Draw(plane, samples, OxyPalettes.Viridis(Colours), minimum: 0, ScaleFor(samples, share: 1));
    }

    /// <summary>
    /// A difference of densities, which is blue where it is negative and orange where positive.
    /// </summary>
    public static string Difference(MapPlane plane, Grid grid, double[] difference)
    {
        double[,] samples = Sample(plane, grid, difference);
        double scale = ScaleFor(samples, DifferenceShare);
        var palette = OxyPalette.Interpolate(Colours, Figure.Blue, OxyColors.White, Figure.Orange);
        return Draw(plane, samples, palette, -scale, scale);
    }

    private static double ScaleFor(double[,] samples, double share) =>
        Math.Clamp(share * samples.Cast<double>().Max(Math.Abs), FaintestScale, DensestScale);

    private static double[,] Sample(MapPlane plane, Grid grid, double[] density)
    {
        double OffsetOf(int sample) => plane.Reach * (2.0 * sample / (Samples - 1) - 1);

        var toSteps = grid.Steps.Inverse;
        double[,] samples = new double[Samples, Samples];
        for (int x = 0; x < Samples; x++)
        {
            for (int y = 0; y < Samples; y++)
            {
                var position = plane.Origin + OffsetOf(x) * plane.Right + OffsetOf(y) * plane.Up;
                samples[x, y] = PerCubicAngstrom(density, grid.Counts, position * toSteps);
            }
        }

        return samples;
    }

    /// <summary>
    /// Trilinear interpolation of a periodic density, at a position in units of the grid's steps.
    /// </summary>
    private static double PerCubicAngstrom(double[] density, Int3 counts, Vec3 position)
    {
        double cubicAngstromPerCubicBohr = Math.Pow(Units.AngstromPerBohr, 3);
        var below = position.Floor();
        var fraction = position - below;
        double sum = 0;
        for (int corner = 0; corner < 8; corner++)
        {
            var step = new Int3(corner >> 2, (corner >> 1) & 1, corner & 1);
            double weightX = 1 - Math.Abs(step.X - fraction.X);
            double weightY = 1 - Math.Abs(step.Y - fraction.Y);
            double weightZ = 1 - Math.Abs(step.Z - fraction.Z);
            double value = density[counts.IndexOf(below + step)];
            sum += value * weightX * weightY * weightZ / cubicAngstromPerCubicBohr;
        }

        return sum;
    }

    private static string Draw(
        MapPlane plane,
        double[,] samples,
        OxyPalette palette,
        double minimum,
        double maximum
    )
    {
        var colourBar = new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = "electrons per cubic Å",
            Palette = palette,
            Minimum = minimum,
            Maximum = maximum,
            LowColor = palette.Colors[0],
            HighColor = palette.Colors[^1],
        };
        double edge = plane.Reach * Units.AngstromPerBohr;
        var heatMap = new HeatMapSeries
        {
            X0 = -edge,
            X1 = edge,
            Y0 = -edge,
            Y1 = edge,
            Data = samples,
            Interpolate = true,
            RenderMethod = HeatMapRenderMethod.Bitmap,
        };
        var plot = plane.NewPlot();
        plot.Axes.Add(colourBar);
        plot.Series.Add(heatMap);
        return MapPlane.Svg(plot, RightMargin);
    }
}
