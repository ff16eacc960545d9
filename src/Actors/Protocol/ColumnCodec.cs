using Dft.Numerics;
using Dft.Numerics.LowRank;
using Dft.Numerics.Quadrature;
using Google.Protobuf;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes a <see cref="ColumnOrder"/> and its reply.</summary>
internal static class ColumnCodec
{
    private const int BytesPerPoint = Bundle.Lanes * sizeof(float);

    public static Wire.ColumnOrder Encode(ColumnOrder order)
    {
        return new Wire.ColumnOrder
        {
            Tag = CommonCodec.Encode(order.Tag),
            Shard = order.To.Shard,
            Entity = order.To.Entity,
            Grid = CommonCodec.Encode(order.Setup.CellGrid),
            StencilOrder = order.Setup.StencilOrder,
            Box = { RunsOf(order.Setup.Box) },
            Region = { RunsOf(order.Setup.Region) },
            Low = order.Function.Bounds.Low,
            High = order.Function.Bounds.High,
            Function = OrderCodec.EncodeFunction(order.Function),
            Vectors = ByteString.CopyFrom(order.Vectors.Bytes),
            Bricks = { order.Bricks },
        };
    }

    public static ColumnOrder Decode(Wire.ColumnOrder wire)
    {
        var setup = new ColumnSetup(
            CommonCodec.Decode(wire.Grid),
            Require.InRange(wire.StencilOrder, 2, Limits.StencilOrder),
            IndicesOf(wire.Box),
            IndicesOf(wire.Region)
        );
        var bounds = new SpectralBounds(wire.Low, wire.High);
        Bundle vectors = DecodeBundle(wire.Vectors);
        Require.Count(vectors.Values, setup.Region.Length);
        return new ColumnOrder(
            CommonCodec.Decode(wire.Tag),
            OrderCodec.DecodeAddress(wire.Shard, wire.Entity),
            setup,
            OrderCodec.DecodeFunction(Require.Present(wire.Function), bounds),
            vectors,
            [.. wire.Bricks]
        );
    }

    public static Wire.ColumnDone Encode(ColumnDone done)
    {
        return new Wire.ColumnDone
        {
            Tag = CommonCodec.Encode(done.Tag),
            Node = done.Node,
            Columns = ByteString.CopyFrom(done.Columns.Values.Bytes),
            Low = done.Columns.Seen.Low,
            High = done.Columns.Seen.High,
            Seconds = done.Seconds,
            PointSteps = done.PointSteps,
        };
    }

    public static ColumnDone Decode(Wire.ColumnDone wire)
    {
        var columns = new Columns(DecodeBundle(wire.Columns), new SpectralBounds(wire.Low, wire.High));
        return new ColumnDone(
            CommonCodec.Decode(wire.Tag),
            wire.Node,
            columns,
            wire.Seconds,
            wire.PointSteps
        );
    }

    private static Bundle DecodeBundle(ByteString bytes)
    {
        if (bytes.Length % BytesPerPoint != 0)
            throw new InvalidDataException("A bundle ends within a point.");
        return Bundle.FromBytes(bytes.Span);
    }

    /// <summary>
    /// Ascending indices, as the lengths of the gaps and the runs that alternate among them.
    /// </summary>
    private static List<int> RunsOf(ImmutableArray<int> indices)
    {
        List<int> lengths = [];
        int end = 0;
        foreach (int index in indices)
        {
            if (index > end || lengths.Count == 0)
                lengths.AddRange(index - end, 0);

            lengths[^1]++;
            end = index + 1;
        }

        return lengths;
    }

    private static ImmutableArray<int> IndicesOf(IReadOnlyList<int> lengths)
    {
        Require.InRange(lengths.Count, 2, int.MaxValue);
        var indices = ImmutableArray.CreateBuilder<int>();
        int end = 0;
        for (int run = 1; run < lengths.Count; run += 2)
        {
            int start = end + Require.InRange(lengths[run - 1], 0, (int)Limits.GridPoints - end);
            int length = Require.InRange(lengths[run], 1, (int)Limits.BoxPoints - indices.Count);
            indices.AddRange(Enumerable.Range(start, length));
            end = start + length;
        }

        return indices.DrainToImmutable();
    }
}
