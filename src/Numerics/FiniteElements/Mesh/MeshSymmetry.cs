using Dft.Numerics.Crystals;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// Those operations of a symmetry group that carry a mesh's quadrature points onto one another, and averages
/// over them. Such an operation can only swap and reverse the mesh's axes.
/// </summary>
internal sealed class MeshSymmetry
{
    private readonly MeshQuadrature quadrature;
    private readonly MeshOperation[] operations;

    public MeshSymmetry(MeshQuadrature quadrature, IEnumerable<SymmetryOperation> candidates)
    {
        this.quadrature = quadrature;
        var attempts = candidates.Select(candidate => MeshOperation.TryCreate(quadrature, candidate));
        operations = [.. attempts.OfType<MeshOperation>()];
        Group = [.. operations.Select(operation => operation.Operation)];
    }

    /// <summary>The candidates that the mesh keeps.</summary>
    public ImmutableArray<SymmetryOperation> Group { get; }

    /// <summary>The mean over the group of a field, and of its slopes.</summary>
    /// <param name="field">The values, which may be followed by the slopes along each axis.</param>
    public double[][] Symmetrise(double[][] field)
    {
        if (operations.Length == 1)
            return field;

        var mean = Array.ConvertAll(field, part => new double[part.Length]);
        void AveragePatch(int index)
        {
            var patch = quadrature.Patches[index];
            foreach (var operation in operations)
            {
                var image = operation.PointImages(index);
                AddImage(patch, image, 1.0 / operations.Length, field[0], mean[0]);

                // A slope comes from that along the axis's image, and changes sign if the axis is reversed.
                for (int axis = 0; axis < field.Length - 1; axis++)
                {
                    double factor = (double)operation.Signs[axis] / operations.Length;
                    AddImage(patch, image, factor, field[1 + operation.Axes[axis]], mean[1 + axis]);
                }
            }
        }

        Threads.For(quadrature.Patches.Count, AveragePatch);
        return mean;
    }

    /// <summary>The mean over the group of a number that is given for each interval of each axis.</summary>
    /// <param name="values">Those of the first axis's intervals, then the second's, then the third's.</param>
    public ImmutableArray<double> SymmetriseIntervals(ImmutableArray<double> values)
    {
        var counts = quadrature.Mesh.Elements;
        var axisStarts = new Int3(0, counts.X, counts.X + counts.Y);
        double ValueAtImage(MeshOperation operation, int axis, int interval) =>
            values[axisStarts[operation.Axes[axis]] + operation.Intervals[axis][interval]];

        List<double> means = [];
        for (int axis = 0; axis < 3; axis++)
        {
            for (int interval = 0; interval < counts[axis]; interval++)
                means.Add(operations.Average(operation => ValueAtImage(operation, axis, interval)));
        }

        return [.. means];
    }

    /// <summary>
    /// At each point of a patch, adds a multiple of the source's value at the point's image.
    /// </summary>
    private static void AddImage(
        Patch patch,
        MeshOperation.PointMap image,
        double factor,
        double[] source,
        double[] target
    )
    {
        int point = patch.Offset;
        for (int i = 0; i < patch.Shape.X; i++)
        {
            for (int j = 0; j < patch.Shape.Y; j++)
            {
                int lineStart = image.Start + i * image.Steps.X + j * image.Steps.Y;
                for (int k = 0; k < patch.Shape.Z; k++)
                {
                    target[point] += factor * source[lineStart + k * image.Steps.Z];
                    point++;
                }
            }
        }
    }
}
