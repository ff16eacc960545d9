using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes the small parts that several kinds of message share.</summary>
internal static class CommonCodec
{
    public static Wire.Tag Encode(WorkTag tag)
    {
        return new Wire.Tag
        {
            Run = tag.Batch.Run,
            Batch = tag.Batch.Number,
            Task = tag.Task,
        };
    }

    public static WorkTag Decode(Wire.Tag? wire)
    {
        Wire.Tag tag = Require.Present(wire);
        return new WorkTag(new BatchId(tag.Run, tag.Batch), tag.Task);
    }

    public static Wire.BatchList Encode(BatchId batch, ImmutableArray<int> numbers)
    {
        return new Wire.BatchList
        {
            Run = batch.Run,
            Batch = batch.Number,
            Numbers = { numbers },
        };
    }

    public static Wire.Grid Encode(Grid grid)
    {
        return new Wire.Grid
        {
            ReferenceCell = { Encode(grid.ReferenceCell) },
            Deformation = { Encode(grid.Deformation) },
            Counts = { Encode(grid.Counts) },
        };
    }

    public static Grid Decode(Wire.Grid? wire)
    {
        Wire.Grid grid = Require.Present(wire);
        return new Grid(
            DecodeMatrix(grid.ReferenceCell),
            DecodeMatrix(grid.Deformation),
            DecodeCounts(grid.Counts, Limits.SentCellPoints)
        );
    }

    public static int[] Encode(Int3 vector) => [vector.X, vector.Y, vector.Z];

    /// <summary>The numbers of points along the three axes of a block.</summary>
    public static Int3 DecodeCounts(IReadOnlyList<int> wire, long mostPoints)
    {
        Require.Count(wire, 3);
        Int3 counts = Int3.Of(axis => Require.InRange(wire[axis], 1, Limits.AxisPoints));
        if (counts.Product > mostPoints)
            throw new InvalidDataException($"A block of {counts} points is too large.");
        return counts;
    }

    public static ImmutableArray<Vec3> DecodeVectors(IReadOnlyList<double> components)
    {
        Require.InRange(components.Count % 3, 0, 0);
        return [.. Vec3.Unflatten(components)];
    }

    /// <summary>A matrix's nine entries, by rows.</summary>
    public static double[] Encode(Mat3 matrix) => Vec3.Flatten([matrix.A, matrix.B, matrix.C]);

    public static Mat3 DecodeMatrix(IReadOnlyList<double> entries)
    {
        ImmutableArray<Vec3> rows = DecodeVectors(entries);
        if (rows.Length != 3)
            throw new InvalidDataException("A matrix does not have nine entries.");
        return new Mat3(rows[0], rows[1], rows[2]);
    }

    /// <summary>An ion's radial projector, or the series that stands for it on a grid.</summary>
    public static Wire.Projector EncodeProjector(
        int angularMomentum,
        double energy,
        ImmutableArray<double> values
    )
    {
        return new Wire.Projector
        {
            AngularMomentum = angularMomentum,
            Energy = energy,
            Values = { values },
        };
    }

    public static int DecodeAngularMomentum(Wire.Projector wire) =>
        Require.InRange(wire.AngularMomentum, 0, Spherical.LargestAngularMomentum);
}
