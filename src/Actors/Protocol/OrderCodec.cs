using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes each kind of <see cref="WorkOrder"/>.</summary>
internal static class OrderCodec
{
    private const int LongestName = 200;
    private const int MostFunctions = 128;
    private const int MostCoefficients = 4 * Limits.QuadratureOrder;

    public static Wire.ElementOrder Encode(ElementOrder order)
    {
        return new Wire.ElementOrder
        {
            Tag = CommonCodec.Encode(order.Tag),
            Shard = order.To.Shard,
            Entity = order.To.Entity,
            Problem = ElementProblemCodec.Encode(order.Problem),
        };
    }

    public static ElementOrder Decode(Wire.ElementOrder wire)
    {
        WorkTag tag = CommonCodec.Decode(wire.Tag);
        var problem = ElementProblemCodec.Decode(Require.Present(wire.Problem));
        return new ElementOrder(tag, DecodeAddress(wire.Shard, wire.Entity), problem);
    }

    public static Wire.SamplingOrder Encode(SamplingOrder order)
    {
        SpectralBounds bounds = order.Functions[0].Bounds;
        return new Wire.SamplingOrder
        {
            Tag = CommonCodec.Encode(order.Tag),
            Shard = order.To.Shard,
            Entity = order.To.Entity,
            Grid = CommonCodec.Encode(order.Setup.CellGrid),
            StencilOrder = order.Setup.StencilOrder,
            BoxHalfWidth = order.Setup.BoxHalfWidth,
            Order = order.Setup.Order,
            Rule = (int)order.Setup.Rule,
            Low = bounds.Low,
            High = bounds.High,
            Functions = { order.Functions.Select(EncodeFunction) },
            Probes = { order.Probes.Select(EncodeProbe) },
            Bricks = { order.Bricks },
        };
    }

    public static SamplingOrder Decode(Wire.SamplingOrder wire)
    {
        QuadratureSetup setup = DecodeSetup(wire);
        Require.InRange(wire.Probes.Count, 1, SamplingOrder.MostPoints);
        Require.InRange(wire.Functions.Count, 1, MostFunctions);
        var bounds = new SpectralBounds(wire.Low, wire.High);
        return new SamplingOrder(
            CommonCodec.Decode(wire.Tag),
            DecodeAddress(wire.Shard, wire.Entity),
            setup,
            [.. wire.Functions.Select(function => DecodeFunction(function, bounds))],
            [.. wire.Probes.Select(DecodeProbe)],
            [.. wire.Bricks]
        );
    }

    public static EntityAddress DecodeAddress(string shard, string entity)
    {
        Require.InRange(shard.Length, 1, LongestName);
        Require.InRange(entity.Length, 1, LongestName);
        return new EntityAddress(shard, entity);
    }

    private static QuadratureSetup DecodeSetup(Wire.SamplingOrder wire)
    {
        var setup = new QuadratureSetup(
            CommonCodec.Decode(wire.Grid),
            Require.InRange(wire.StencilOrder, 2, Limits.StencilOrder),
            wire.BoxHalfWidth,
            Require.InRange(wire.Order, 1, Limits.QuadratureOrder),
            Require.EnumMember<QuadratureRule>(wire.Rule)
        );
        if (!setup.HasFeasibleBox)
            throw new InvalidDataException("The quadrature's box is too large.");
        return setup;
    }

    public static Wire.Series EncodeFunction(ChebyshevSeries function)
    {
        return new Wire.Series { Coefficients = { function.Coefficients } };
    }

    public static ChebyshevSeries DecodeFunction(Wire.Series wire, SpectralBounds bounds)
    {
        return new ChebyshevSeries(bounds, Require.AtMost(wire.Coefficients, MostCoefficients));
    }

    private static Wire.Probe EncodeProbe(Probe probe)
    {
        var wire = new Wire.Probe
        {
            Centre = { CommonCodec.Encode(probe.Centre) },
            Measure = (int)probe.Measure,
            Species = probe.Species,
            Projector = probe.Projector,
        };
        if (probe.Offset != default)
            wire.Offset.AddRange(Vec3.Flatten([probe.Offset]));
        return wire;
    }

    private static Probe DecodeProbe(Wire.Probe wire)
    {
        Vec3 offset = CommonCodec.DecodeVectors(wire.Offset).FirstOrDefault();
        bool hasPlace = wire.Centre.Count == 3 && offset.MaxAbs < Limits.AxisPoints;
        if (!hasPlace)
            throw new InvalidDataException("A probe has no place.");

        var centre = new Int3(wire.Centre[0], wire.Centre[1], wire.Centre[2]);
        var measure = Require.EnumMember<Measure>(wire.Measure);
        return new Probe(centre, measure, wire.Species, wire.Projector, offset);
    }
}
