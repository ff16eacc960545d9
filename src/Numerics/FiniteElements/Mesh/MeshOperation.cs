using Dft.Numerics.Crystals;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>How one symmetry operation permutes a mesh's axes, intervals and quadrature points.</summary>
internal sealed class MeshOperation
{
    /// <summary>Coordinates that differ by less than this many bohr are the same.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>Stands for the image of an interval that lands on no interval.</summary>
    private const int NoImage = -1;

    private readonly MeshQuadrature quadrature;
    private readonly SpectralMesh mesh;

    /// <summary>The inverse of <see cref="Axes"/>: the axis that is carried onto each axis.</summary>
    private readonly Int3 sourceAxes;

    private MeshOperation(MeshQuadrature quadrature, SymmetryOperation operation)
    {
        this.quadrature = quadrature;
        mesh = quadrature.Mesh;
        Operation = operation;

        var rotation = operation.Rotation;
        Axes = Int3.Of(axis => LargestComponent(rotation[axis]));
        Signs = Int3.Of(axis => Math.Sign(rotation[axis][Axes[axis]]));
        sourceAxes = Int3.Of(axis => LargestComponent(rotation.Transpose[axis]));
        Intervals = [IntervalImages(0), IntervalImages(1), IntervalImages(2)];
    }

    public SymmetryOperation Operation { get; }

    /// <summary>The axis that each axis is carried onto.</summary>
    public Int3 Axes { get; }

    /// <summary>For each axis, −1 if it is reversed on the way, and +1 if not.</summary>
    public Int3 Signs { get; }

    /// <summary>By axis and interval, the interval of the axis's image that it is carried onto.</summary>
    public int[][] Intervals { get; }

    /// <summary>The operation on a mesh, or null if it does not carry the points onto one another.</summary>
    public static MeshOperation? TryCreate(MeshQuadrature quadrature, SymmetryOperation operation)
    {
        if (!OnlySwapsAndReverses(operation.Rotation))
            return null;

        var candidate = new MeshOperation(quadrature, operation);
        if (candidate.Intervals.Any(images => images.Contains(NoImage)))
            return null;

        return quadrature.Patches.All(candidate.PointsLandOnPoints) ? candidate : null;
    }

    /// <summary>Where the images of a patch's points are in a field.</summary>
    /// <param name="patchIndex">The patch's place in the quadrature's list.</param>
    public PointMap PointImages(int patchIndex)
    {
        var patch = quadrature.Patches[patchIndex];
        var image = ImageOf(patch);
        var strides = new Int3(image.Shape.Y * image.Shape.Z, image.Shape.Z, 1);
        var steps = Int3.Of(axis => Signs[axis] * strides[Axes[axis]]);

        // Along a reversed axis, the first point's image is the last point.
        int start = image.Offset;
        for (int axis = 0; axis < 3; axis++)
        {
            if (steps[axis] < 0)
                start -= steps[axis] * (patch.Shape[axis] - 1);
        }

        return new PointMap(start, steps);
    }

    /// <summary>
    /// On the cell's vectors a rotation's entries are whole numbers. Their squares sum to three only if each
    /// row holds a single ±1.
    /// </summary>
    private static bool OnlySwapsAndReverses(Mat3 rotation) =>
        Math.Abs(rotation.Contract(rotation) - 3) <= 0.1;

    private static int LargestComponent(Vec3 vector) =>
        Enumerable.Range(0, 3).MaxBy(axis => Math.Abs(vector[axis]));

    private int[] IntervalImages(int axis)
    {
        var targets = Enumerable.Range(0, mesh.Elements[Axes[axis]]);
        var images = new int[mesh.Elements[axis]];
        for (int interval = 0; interval < images.Length; interval++)
        {
            double midpoint = Midpoint(axis, interval);
            bool IsImage(int target) => LandsOn(axis, midpoint, Midpoint(Axes[axis], target));
            images[interval] = targets.FirstOrDefault(IsImage, NoImage);
        }

        return images;
    }

    private double Midpoint(int axis, int interval)
    {
        return mesh.Axes[axis].Breaks[interval] + mesh.Axes[axis].Length(interval) / 2;
    }

    /// <summary>
    /// Whether a coordinate along an axis is carried onto a coordinate along the axis's image.
    /// </summary>
    private bool LandsOn(int axis, double coordinate, double target)
    {
        // A molecule's cell is far larger than its mesh, so it too may be taken as periodic here.
        double period = mesh.Cell[axis].Length;
        double image = Signs[axis] * coordinate + Operation.Translation[Axes[axis]] * period;
        return Math.Abs(Math.IEEERemainder(image - target, period)) < Tolerance;
    }

    private Patch ImageOf(Patch patch)
    {
        int ImageInterval(int axis)
        {
            int source = sourceAxes[axis];
            return Intervals[source][patch.Element[source]];
        }

        var element = new Int3(ImageInterval(0), ImageInterval(1), ImageInterval(2));
        return quadrature.Patches[mesh.Elements.IndexOf(element)];
    }

    /// <summary>
    /// Whether a patch's points are carried onto its image's, whose rules may differ from its own.
    /// </summary>
    private bool PointsLandOnPoints(Patch patch)
    {
        var image = ImageOf(patch);
        for (int axis = 0; axis < 3; axis++)
        {
            double[] points = patch.Rules[axis].Points;
            double[] targets = image.Rules[Axes[axis]].Points;
            if (points.Length != targets.Length)
                return false;

            for (int i = 0; i < points.Length; i++)
            {
                int target = Signs[axis] > 0 ? i : points.Length - 1 - i;
                if (!LandsOn(axis, points[i], targets[target]))
                    return false;
            }
        }

        return true;
    }

    /// <summary>The image of a patch's point (i, j, k) is at Start + (i, j, k) · Steps in a field.</summary>
    public readonly record struct PointMap(int Start, Int3 Steps);
}
