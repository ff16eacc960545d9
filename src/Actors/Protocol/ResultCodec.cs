using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes a node's replies to its orders.</summary>
internal static class ResultCodec
{
    public static Wire.SamplingDone Encode(SamplingDone done)
    {
        return new Wire.SamplingDone
        {
            Tag = CommonCodec.Encode(done.Tag),
            Node = done.Node,
            Samples = EncodeSamples(done.Samples),
            Seconds = done.Seconds,
            PointSteps = done.PointSteps,
        };
    }

    public static SamplingDone Decode(Wire.SamplingDone wire)
    {
        WorkTag tag = CommonCodec.Decode(wire.Tag);
        ImmutableArray<Sample> samples = DecodeSamples(Require.Present(wire.Samples));
        return new SamplingDone(tag, wire.Node, samples, wire.Seconds, wire.PointSteps);
    }

    /// <summary>Checkpoints store samples in this form too.</summary>
    public static Wire.Samples EncodeSamples(ImmutableArray<Sample> samples)
    {
        return new Wire.Samples
        {
            Values = { samples.SelectMany(sample => sample.Values) },
            Lengths = { samples.Select(sample => sample.Values.Length) },
            Lows = { samples.Select(sample => sample.Seen.Low) },
            Highs = { samples.Select(sample => sample.Seen.High) },
        };
    }

    public static ImmutableArray<Sample> DecodeSamples(Wire.Samples wire)
    {
        ImmutableArray<double> values = [.. wire.Values];
        var samples = ImmutableArray.CreateBuilder<Sample>();
        int start = 0;
        foreach (var (length, low, high) in wire.Lengths.Zip(wire.Lows, wire.Highs))
        {
            Require.InRange(length, 0, values.Length - start);
            samples.Add(new Sample(values.Slice(start, length), new SpectralBounds(low, high)));
            start += length;
        }

        return samples.DrainToImmutable();
    }

    public static Wire.ElementDone Encode(ElementDone done)
    {
        return new Wire.ElementDone
        {
            Tag = CommonCodec.Encode(done.Tag),
            Node = done.Node,
            Solution = ElementSolutionCodec.Encode(done.Solution),
        };
    }

    public static ElementDone Decode(Wire.ElementDone wire)
    {
        WorkTag tag = CommonCodec.Decode(wire.Tag);
        return new ElementDone(tag, wire.Node, ElementSolutionCodec.Decode(Require.Present(wire.Solution)));
    }

    public static Wire.OrderFailure EncodeFailure(WorkResult failure, string reason)
    {
        return new Wire.OrderFailure
        {
            Tag = CommonCodec.Encode(failure.Tag),
            Node = failure.Node,
            Reason = reason,
        };
    }

    public static WorkRefused DecodeWorkRefused(Wire.OrderFailure wire)
    {
        return new WorkRefused(CommonCodec.Decode(wire.Tag), wire.Node, wire.Reason);
    }

    public static WorkFailed DecodeWorkFailed(Wire.OrderFailure wire)
    {
        return new WorkFailed(CommonCodec.Decode(wire.Tag), wire.Node, wire.Reason);
    }

    public static Wire.ElementProgress Encode(ElementProgress progress)
    {
        return new Wire.ElementProgress
        {
            Tag = CommonCodec.Encode(progress.Tag),
            Iteration = progress.Iteration,
            Residual = progress.Residual,
        };
    }

    public static ElementProgress Decode(Wire.ElementProgress wire)
    {
        return new ElementProgress(CommonCodec.Decode(wire.Tag), wire.Iteration, wire.Residual);
    }
}
