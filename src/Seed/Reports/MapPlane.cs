using Dft.Numerics.Algebra;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace Dft.Seed.Reports;

/// <summary>
/// The square of a plane that a picture shows. Positions are in bohr, and the axes in ångström.
/// </summary>
/// <param name="Origin">The middle of the picture.</param>
/// <param name="Right">The unit vector across it.</param>
/// <param name="Up">The unit vector up it.</param>
/// <param name="Reach">The distance from the middle to an edge.</param>
internal sealed record MapPlane(Vec3 Origin, Vec3 Right, Vec3 Up, double Reach)
{
    /// <summary>The square's side, in pixels like the other sizes here.</summary>
    public const int Side = 380;
    public const double AtomSize = 4.5;

    private const int LeftMargin = 70;
    private const int TopMargin = 10;
    private const int BottomMargin = 50;
    private const double ShortestArrow = 1.5;

    public Vec3 Normal => Right.Cross(Up);

    /// <summary>Exports a plot with fixed margins, so that its two axes have the same scale.</summary>
    public static string Svg(PlotModel plot, int rightMargin = 10)
    {
        plot.Padding = new OxyThickness(0);
        plot.PlotMargins = new OxyThickness(LeftMargin, TopMargin, rightMargin, BottomMargin);
        return plot.Svg(LeftMargin + Side + rightMargin, TopMargin + Side + BottomMargin);
    }

    public PlotModel NewPlot() => Figure.Between(AxisAlong(Right), AxisAlong(Up));

    /// <summary>The signed distance of a position from the plane.</summary>
    public double HeightOf(Vec3 position) => (position - Origin).Dot(Normal);

    /// <summary>Whether a position's projection lies in the square.</summary>
    public bool Shows(Vec3 position)
    {
        var offset = position - Origin;
        return Math.Abs(offset.Dot(Right)) <= Reach && Math.Abs(offset.Dot(Up)) <= Reach;
    }

    /// <summary>A position's coordinates on the picture's axes.</summary>
    public (double X, double Y) Project(Vec3 position)
    {
        var offset = position - Origin;
        return (Units.AngstromPerBohr * offset.Dot(Right), Units.AngstromPerBohr * offset.Dot(Up));
    }

    public DataPoint PointAt(Vec3 position)
    {
        var (x, y) = Project(position);
        return new DataPoint(x, y);
    }

    public double ProjectedLength(Vec3 vector) => double.Hypot(vector.Dot(Right), vector.Dot(Up));

    /// <summary>Adds an arrow, unless it is too short to be seen. A short one gets a smaller head.</summary>
    public void AddArrow(PlotModel plot, Vec3 from, Vec3 to)
    {
        double pixels = ProjectedLength(to - from) / Reach * Side / 2;
        if (pixels > ShortestArrow)
        {
            var arrow = new ArrowAnnotation
            {
                StartPoint = PointAt(from),
                EndPoint = PointAt(to),
                Color = Figure.Blue,
                StrokeThickness = 1.2,
                HeadLength = Math.Min(6, pixels / 2),
                HeadWidth = Math.Min(2.2, pixels / 5),
            };
            plot.Annotations.Add(arrow);
        }
    }

    private LinearAxis AxisAlong(Vec3 direction)
    {
        // Adding zero turns a negative zero into a positive one.
        var components = Vec3.Flatten([direction]).Select(component => Math.Round(component, 2) + 0.0);
        return new LinearAxis
        {
            Title = $"Å along [{string.Join(' ', components)}]",
            Minimum = -Reach * Units.AngstromPerBohr,
            Maximum = Reach * Units.AngstromPerBohr,
        };
    }
}
