using Dft.Numerics.Algebra;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Dft.Seed.Reports;

/// <summary>Pictures of a plane through the defect, as SVG, in ångström.</summary>
/// <param name="Origin">The middle of the picture.</param>
/// <param name="Right">The unit vector across it.</param>
/// <param name="Up">That up it.</param>
/// <param name="Reach">From the middle to an edge.</param>
internal sealed record Maps(Vec3 Origin, Vec3 Right, Vec3 Up, double Reach)
{
    private const int Pixels = 151, Side = 380;

    /// <summary>In electrons per cubic ångström.</summary>
    private const double DensestShown = 6;

    private static readonly OxyColor Blue = OxyColor.Parse("#0072B2"), Orange = OxyColor.Parse("#D55E00");

    /// <summary>Across a dislocation or a fault, through a molecule's first atoms, and otherwise in the plane of the cell's first two vectors.</summary>
    public static Maps Through(Findings found, FieldMap fields)
    {
        var cell = fields.Atoms.Cell;
        double reach = found.DefectSettings?.SampledRadius is { } sampled && double.IsFinite(sampled) ? sampled : Math.Max(cell.A.Length, cell.B.Length) / 2;
        var origin = fields.Centre ?? fields.Atoms.Atoms[0].Fractional * cell;
        return found.Study.Isolated ? Molecular([.. fields.Atoms.Atoms.Select(atom => atom.Fractional * cell)])
            : found.Dislocation?.Line is { } line ? new(origin, line.Glide, line.Plane.Normal, 1.3 * reach)
            : found.Study.Fault is null ? new(origin, cell.A.Unit, cell.Dual.C.Cross(cell.A).Unit, reach)
            : new(origin, cell.A.Unit, cell.Dual.C.Unit, Math.Min(reach * 2, cell.C.Length / 2));
    }

    private static Maps Molecular(Vec3[] atoms)
    {
        Vec3[] arms = [.. atoms.Select(atom => atom - atoms[0]), Mat3.Identity.A, Mat3.Identity.B];
        var right = arms[1].Unit;
        var up = arms.Select(arm => arm - arm.Dot(right) * right).First(arm => arm.Length > 0.1).Unit;
        var mean = Vec3.Sum(arms[..^2]) / atoms.Length;
        var middle = atoms[0] + mean.Dot(right) * right + mean.Dot(up) * up;
        return new(middle, right, up, atoms.Max(atom => (atom - middle).Length) + 2.5);
    }

    /// <summary>Vitek's map: each arrow is two neighbours' relative displacement along b, and reaches from one to the other at b/2.</summary>
    public static string Core(LineFindings core, ImmutableArray<ResolvedAtom> atoms)
    {
        var line = core.Line;
        var view = new Maps(line.Centre, line.Glide, line.Plane.Normal, 1.12 * atoms.Select(atom => line.Project(atom.Position)).Max(at => Math.Max(Math.Abs(at.X), Math.Abs(at.Y))));
        var plot = view.Blank().WithDots(atoms.Select(atom => view.Place(atom.Position)), 4.5, OxyColors.White, OxyColors.Black);
        foreach (var bond in core.Bonds)
        {
            var (middle, half) = ((bond.From + bond.To) / 2, 0.85 * bond.Misfit.Dot(line.Burgers) / line.Burgers.LengthSquared * (bond.To - bond.From));
            view.Arrow(plot, middle - half, middle + half);
        }

        return Square(plot);
    }

    public string Field(FieldMap fields, double[] values, bool signed)
    {
        var (counts, toSteps, data) = (fields.Grid.Counts, fields.Grid.Steps.Inverse, new double[Pixels, Pixels]);
        foreach (var (x, y, _) in new Int3(Pixels, Pixels, 1).Points())
        {
            var at = (Origin + Reach * (2.0 * x / (Pixels - 1) - 1) * Right + Reach * (2.0 * y / (Pixels - 1) - 1) * Up) * toSteps;
            var (corner, rest) = (at.Floor(), at - at.Floor());
            for (int near = 0; near < 8; near++)
            {
                var step = new Int3(near >> 2, near >> 1 & 1, near & 1);
                data[x, y] += values[counts.IndexOf(corner + step)] * (1 - Math.Abs(step.X - rest.X)) * (1 - Math.Abs(step.Y - rest.Y)) * (1 - Math.Abs(step.Z - rest.Z)) / Math.Pow(Units.AngstromPerBohr, 3);
            }
        }

        // A signed field's scale is cut at a quarter of its peak, so that the screening cloud shows beside the core.
        // No scale reaches a nucleus's peak, which would hide the bonds.
        double top = Math.Clamp(data.Cast<double>().Max(Math.Abs) / (signed ? 4 : 1), 1e-9, DensestShown), edge = Reach * Units.AngstromPerBohr;
        var (plot, palette) = (Blank(), signed ? OxyPalette.Interpolate(101, Blue, OxyColors.White, Orange) : OxyPalettes.Viridis(101));
        plot.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = "electrons per cubic Å",
            Palette = palette,
            Minimum = signed ? -top : 0,
            Maximum = top,
            LowColor = palette.Colors[0],
            HighColor = palette.Colors[^1],
        });
        plot.Series.Add(new HeatMapSeries { X0 = -edge, X1 = edge, Y0 = -edge, Y1 = edge, Data = data, Interpolate = true, RenderMethod = HeatMapRenderMethod.Bitmap });
        return Square(plot, 90);
    }

    /// <summary>The sampling points and the mesh's edges that lie in the plane, and the resolved atoms near it.</summary>
    public string Sampling(FieldMap fields, MeshMap? mesh, ImmutableArray<ResolvedAtom> atoms)
    {
        var (plot, steps, normal) = (Mesh(mesh), fields.Grid.Steps, Right.Cross(Up));
        var (middle, reach) = ((Origin * steps.Inverse).Round(), Numerics.Crystals.Lattice.Reach(steps, 1.42 * Reach).Ceiling());
        double layer = Math.Max(Math.Abs(steps.A.Dot(normal)), Math.Max(Math.Abs(steps.B.Dot(normal)), Math.Abs(steps.C.Dot(normal))));
        var points = Int3.Between(middle - reach, middle + reach).Where(point => (point * steps - Origin).Dot(normal) / layer is > -0.5 and <= 1.5
            && IsInView(point * steps) && fields.Sampling?.Includes(fields.Grid.Counts.IndexOf(point)) == true).Select(point => Place(point * steps)).DistinctBy(at => (Math.Round(at.X, 2), Math.Round(at.Y, 2)));
        return Square(plot.WithDots(points, 1, Blue)
            .WithDots(atoms.Where(atom => mesh?.Elements[0].Length == 3 || Math.Abs((atom.Position - Origin).Dot(normal)) < 1.5).Select(atom => Place(atom.Position)), 4.5, Orange));
    }

    public string WholeMesh(MeshMap mesh) => Square((this with { Reach = 1.03 * mesh.Nodes.Where(node => IsInPlane(mesh, node)).Select(node => (node - Origin).Length).DefaultIfEmpty(Reach).Max() }).Mesh(mesh));

    /// <summary>The nodes' displacements in the plane, magnified, and by how much.</summary>
    public (string Svg, double Magnification) Displacements(MeshMap mesh)
    {
        var near = mesh.Nodes.Zip(mesh.Displacements).Where(node => IsInPlane(mesh, node.First) && IsInView(node.First)).ToArray();
        double longest = near.Select(node => double.Hypot(node.Second.Dot(Right), node.Second.Dot(Up))).DefaultIfEmpty().Max(), scale = Math.Ceiling(Reach / 6 / Math.Max(longest, 1e-5));
        var plot = Blank().WithDots(near.Select(node => Place(node.First)), 2, OxyColors.Black);
        foreach (var (node, u) in near) Arrow(plot, node, node + scale * u);
        return (Square(plot), scale);
    }

    private static string Square(PlotModel plot, int rightMargin = 10)
    {
        (plot.Padding, plot.PlotMargins) = (new(0), new(70, 10, rightMargin, 50));
        return plot.Svg(Side + 70 + rightMargin, Side + 60);
    }

    private PlotModel Blank()
    {
        Axis Edge(Vec3 direction) => new LinearAxis
        {
            Title = $"Å along [{string.Join(' ', Vec3.Flatten([direction]).Select(part => Math.Round(part, 2) + 0.0))}]",
            Minimum = -Reach * Units.AngstromPerBohr,
            Maximum = Reach * Units.AngstromPerBohr,
        };
        return Figure.Between(Edge(Right), Edge(Up));
    }

    private PlotModel Mesh(MeshMap? mesh)
    {
        var (plot, edges) = (Blank(), new LineSeries { Color = OxyColors.Gray, StrokeThickness = 0.6, MinimumSegmentLength = 0 });
        plot.Series.Add(edges);
        if (mesh is null) return plot;
        bool[] flat = Array.ConvertAll(mesh.Nodes, node => IsInPlane(mesh, node));
        var pairs = mesh.Elements.Where(element => element.Count(node => flat[node]) > 1).SelectMany(element => from a in element from b in element where a < b && flat[a] && flat[b] select (a, b));
        foreach (var (a, b) in pairs.Distinct().Where(pair => (mesh.Nodes[pair.a] - mesh.Nodes[pair.b]).Length > Reach / Side && (IsInView(mesh.Nodes[pair.a]) || IsInView(mesh.Nodes[pair.b]))))
            edges.Points.AddRange([Point(mesh.Nodes[a]), Point(mesh.Nodes[b]), DataPoint.Undefined]);
        return plot;
    }

    private void Arrow(PlotModel plot, Vec3 from, Vec3 to)
    {
        double pixels = double.Hypot((to - from).Dot(Right), (to - from).Dot(Up)) / Reach * Side / 2;
        if (pixels > 1.5) plot.Annotations.Add(new ArrowAnnotation { StartPoint = Point(from), EndPoint = Point(to), Color = Blue, StrokeThickness = 1.2, HeadLength = Math.Min(6, pixels / 2), HeadWidth = Math.Min(2.2, pixels / 5) });
    }

    /// <summary>A mesh of triangles lies wholly in the picture. Of tetrahedra, it is the nodes within two bohr of the plane.</summary>
    private bool IsInPlane(MeshMap mesh, Vec3 node) => mesh.Elements[0].Length == 3 || Math.Abs((node - Origin).Dot(Right.Cross(Up))) < 2;

    private bool IsInView(Vec3 position) => Math.Abs((position - Origin).Dot(Right)) <= Reach && Math.Abs((position - Origin).Dot(Up)) <= Reach;

    private (double X, double Y) Place(Vec3 position) => (Units.AngstromPerBohr * (position - Origin).Dot(Right), Units.AngstromPerBohr * (position - Origin).Dot(Up));

    private DataPoint Point(Vec3 position) => new(Place(position).X, Place(position).Y);
}
