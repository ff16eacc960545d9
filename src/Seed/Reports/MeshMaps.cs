using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Workflows;
using OxyPlot;
using OxyPlot.Series;

namespace Dft.Seed.Reports;

/// <summary>Pictures of the sampling points and of the quasi-continuum mesh on a plane, as SVG.</summary>
internal static class MeshMaps
{
    /// <summary>
    /// Atoms, and the nodes of tetrahedra, are shown within these distances of the plane, in bohr.
    /// </summary>
    private const double AtomDepth = 1.5;
    private const double NodeDepth = 2;

    /// <summary>A little over √2, the distance from the middle to a corner in units of the reach.</summary>
    private const double CornerDistance = 1.42;

    /// <summary>The picture of the whole mesh is this many times as wide as the mesh.</summary>
    private const double WholeMeshMargin = 1.03;

    /// <summary>
    /// Displacements are magnified until about this many of the longest would span the reach.
    /// </summary>
    private const double ArrowsPerReach = 6;

    /// <summary>This displacement, in bohr, sets the magnification if all are shorter.</summary>
    private const double LeastDisplacement = 1e-5;

    /// <summary>
    /// The sampling points and the mesh's edges in the plane, and the resolved atoms near it.
    /// </summary>
    public static string Sampling(
        MapPlane plane,
        Grid grid,
        SamplingPoints sampling,
        MeshSnapshot? mesh,
        ImmutableArray<ResolvedAtom> atoms
    )
    {
        bool IsShown(Vec3 atom) => IsFlat(mesh) || Math.Abs(plane.HeightOf(atom)) < AtomDepth;

        // Points of different layers that fall on the same spot are drawn once.
        var points = SampledNear(plane, grid, sampling)
            .Select(plane.Project)
            .DistinctBy(point => (Math.Round(point.X, 2), Math.Round(point.Y, 2)));
        var shownAtoms = atoms.Select(atom => atom.Position).Where(IsShown);
        var plot = PlotOfEdges(plane, mesh);
        plot.WithDots(points, size: 1, Figure.Blue);
        plot.WithDots(shownAtoms.Select(plane.Project), MapPlane.AtomSize, Figure.Orange);
        return MapPlane.Svg(plot);
    }

    public static string WholeMesh(MapPlane plane, MeshSnapshot mesh)
    {
        var nodes = mesh.Nodes.Where(node => IsInPlane(plane, mesh, node));
        double radius = nodes.Select(node => (node - plane.Origin).Length).DefaultIfEmpty(plane.Reach).Max();
        return MapPlane.Svg(PlotOfEdges(plane with { Reach = WholeMeshMargin * radius }, mesh));
    }

    /// <summary>The nodes' displacements in the plane as arrows, and how much they are magnified.</summary>
    public static (string Svg, double Magnification) Displacements(MapPlane plane, MeshSnapshot mesh)
    {
        bool IsShown(int node) => IsInPlane(plane, mesh, mesh.Nodes[node]) && plane.Shows(mesh.Nodes[node]);

        int[] shown = [.. Enumerable.Range(0, mesh.Nodes.Length).Where(IsShown)];
        var lengths = shown.Select(node => plane.ProjectedLength(mesh.Displacements[node]));
        double longest = Math.Max(lengths.DefaultIfEmpty().Max(), LeastDisplacement);
        double magnification = Math.Ceiling(plane.Reach / ArrowsPerReach / longest);

        var plot = plane.NewPlot();
        plot.WithDots(shown.Select(node => plane.Project(mesh.Nodes[node])), size: 2, OxyColors.Black);
        foreach (int node in shown)
        {
            var start = mesh.Nodes[node];
            plane.AddArrow(plot, start, start + magnification * mesh.Displacements[node]);
        }

        return (MapPlane.Svg(plot), magnification);
    }

    /// <summary>
    /// The sampling points in view, in the layer of the grid at the plane and the one above it.
    /// </summary>
    private static IEnumerable<Vec3> SampledNear(MapPlane plane, Grid grid, SamplingPoints sampling)
    {
        var steps = grid.Steps;
        Vec3[] stepVectors = [steps.A, steps.B, steps.C];
        double layerSpacing = stepVectors.Max(step => Math.Abs(step.Dot(plane.Normal)));
        var middle = (plane.Origin * steps.Inverse).Round();
        var reach = Lattice.Reach(steps, CornerDistance * plane.Reach).Ceiling();
        foreach (var point in Int3.Between(middle - reach, middle + reach))
        {
            var position = point * steps;
            double layer = plane.HeightOf(position) / layerSpacing;
            bool isShown = layer is > -0.5 and <= 1.5 && plane.Shows(position);
            if (isShown && sampling.Includes(grid.Counts.IndexOf(point)))
                yield return position;
        }
    }

    private static PlotModel PlotOfEdges(MapPlane plane, MeshSnapshot? mesh)
    {
        var lines = new LineSeries
        {
            Color = OxyColors.Gray,
            StrokeThickness = 0.6,
            MinimumSegmentLength = 0,
        };
        var plot = plane.NewPlot();
        plot.Series.Add(lines);
        if (mesh is null)
            return plot;

        double halfPixel = plane.Reach / MapPlane.Side;
        foreach (var (first, second) in EdgesInPlane(plane, mesh).Distinct())
        {
            var from = mesh.Nodes[first];
            var to = mesh.Nodes[second];

            // An undefined point lifts the pen.
            if ((from - to).Length > halfPixel && (plane.Shows(from) || plane.Shows(to)))
                lines.Points.AddRange([plane.PointAt(from), plane.PointAt(to), DataPoint.Undefined]);
        }

        return plot;
    }

    /// <summary>The two nodes of each edge, once for every element that has it.</summary>
    private static IEnumerable<(int First, int Second)> EdgesInPlane(MapPlane plane, MeshSnapshot mesh)
    {
        bool[] inPlane = Array.ConvertAll(mesh.Nodes, node => IsInPlane(plane, mesh, node));
        foreach (int[] element in mesh.Elements)
        {
            foreach (int first in element)
            {
                foreach (int second in element)
                {
                    if (first < second && inPlane[first] && inPlane[second])
                        yield return (first, second);
                }
            }
        }
    }

    /// <summary>A mesh of triangles is a cross-section, and all of it is shown.</summary>
    private static bool IsFlat(MeshSnapshot? mesh) => mesh?.Elements[0].Length == 3;

    private static bool IsInPlane(MapPlane plane, MeshSnapshot mesh, Vec3 node) =>
        IsFlat(mesh) || Math.Abs(plane.HeightOf(node)) < NodeDepth;
}
