using Dft.Numerics.Crystals;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>The operations of a group that carry a mesh's quadrature points onto one another. They can only swap and reverse its axes.</summary>
internal sealed class MeshSymmetry
{
    /// <summary>Points this many bohr apart are the same.</summary>
    private const double Tolerance = 1e-6;

    private readonly MeshQuadrature quadrature;
    private readonly Mapping[] mappings;

    public MeshSymmetry(MeshQuadrature quadrature, IEnumerable<SymmetryOperation> candidates)
    {
        this.quadrature = quadrature;
        mappings = [.. candidates.Select(Map).OfType<Mapping>()];
        Group = [.. mappings.Select(mapping => mapping.Operation)];
    }

    public ImmutableArray<SymmetryOperation> Group { get; }

    /// <summary>The mean over the group of a field, and of its slopes if they follow it.</summary>
    public double[][] Symmetrise(double[][] field)
    {
        if (mappings.Length == 1) return field;
        var mean = Array.ConvertAll(field, part => new double[part.Length]);
        Threads.For(quadrature.Patches.Count, p =>
        {
            var patch = quadrature.Patches[p];
            foreach (var (_, axes, signs, _, images) in mappings)
            {
                var image = images[p];
                var strides = new Int3(image.Shape.Y * image.Shape.Z, image.Shape.Z, 1);
                var step = Int3.Of(axis => signs[axis] * strides[axes[axis]]);
                int start = image.Offset - Enumerable.Range(0, 3).Sum(axis => Math.Min(0, step[axis]) * (patch.Shape[axis] - 1));
                for (int part = 0; part < field.Length; part++)
                {
                    var (source, target, factor) = (field[part == 0 ? 0 : 1 + axes[part - 1]], mean[part], (part == 0 ? 1.0 : signs[part - 1]) / mappings.Length);
                    for (int i = 0, at = patch.Offset; i < patch.Shape.X; i++)
                        for (int j = 0; j < patch.Shape.Y; j++)
                            for (int k = 0; k < patch.Shape.Z; k++)
                                target[at++] += factor * source[start + i * step.X + j * step.Y + k * step.Z];
                }
            }
        });
        return mean;
    }

    /// <summary>The mean over the group of a number for each interval of the first axis, and then of the others.</summary>
    public ImmutableArray<double> SymmetriseIntervals(ImmutableArray<double> values)
    {
        var counts = quadrature.Mesh.Elements;
        var firsts = new Int3(0, counts.X, counts.X + counts.Y);
        return [.. from axis in Enumerable.Range(0, 3)
                   from interval in Enumerable.Range(0, counts[axis])
                   select mappings.Average(mapping => values[firsts[mapping.Axes[axis]] + mapping.Intervals[axis][interval]])];
    }

    private Mapping? Map(SymmetryOperation operation)
    {
        var (mesh, rotation) = (quadrature.Mesh, operation.Rotation);
        if (Math.Abs(rotation.Contract(rotation) - 3) > 0.1) return null;
        var axes = Int3.Of(axis => Enumerable.Range(0, 3).MaxBy(other => Math.Abs(rotation[axis][other])));
        var signs = Int3.Of(axis => Math.Sign(rotation[axis][axes[axis]]));

        // A molecule's frame is far larger than its mesh, so it too may be taken as periodic here.
        bool Lands(int axis, double from, double on) =>
            Math.Abs(Math.IEEERemainder(signs[axis] * from + operation.Translation[axes[axis]] * mesh.Cell[axis].Length - on, mesh.Cell[axis].Length)) < Tolerance;
        double Middle(int axis, int interval) => mesh.Axes[axis].Breaks[interval] + mesh.Axes[axis].Length(interval) / 2;
        int[][] intervals = [.. Enumerable.Range(0, 3).Select(axis => Enumerable.Range(0, mesh.Elements[axis]).Select(from =>
            Enumerable.Range(0, mesh.Elements[axes[axis]]).FirstOrDefault(on => Lands(axis, Middle(axis, from), Middle(axes[axis], on)), -1)).ToArray())];
        if (intervals.Any(line => line.Contains(-1))) return null;

        var sources = Int3.Of(axis => Enumerable.Range(0, 3).Single(other => axes[other] == axis));
        Patch[] images = [.. quadrature.Patches.Select(patch => quadrature.Patches[mesh.Elements.IndexOf(Int3.Of(axis => intervals[sources[axis]][patch.Element[sources[axis]]]))])];
        bool Matches(int axis, double[] from, double[] on) => from.Length == on.Length && from.Index().All(point => Lands(axis, point.Item, on[signs[axis] > 0 ? point.Index : ^(point.Index + 1)]));
        return quadrature.Patches.Zip(images).All(pair => Enumerable.Range(0, 3).All(axis => Matches(axis, pair.First.Rules[axis].Points, pair.Second.Rules[axes[axis]].Points)))
            ? new(operation, axes, signs, intervals, images) : null;
    }

    /// <summary>An operation, the axis that each axis becomes, the sense in which it does, and what each interval and each patch becomes.</summary>
    private sealed record Mapping(SymmetryOperation Operation, Int3 Axes, Int3 Signs, int[][] Intervals, Patch[] Images);
}
