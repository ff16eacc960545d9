using Dft.Actors.Protocol;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Coordination;

/// <summary>
/// Quadratures in one potential, which nodes fetch brick by brick. Every shard gets an equal run of the
/// tasks, so one placement of the shards balances every batch.
/// </summary>
internal abstract class PotentialBatch(PotentialField potential) : Batch
{
    public override EntityKind Kind => EntityKind.SamplingPoints;

    public override string TaskInWords => "a quadrature";

    protected BrickLayout Layout { get; } = new(potential.Counts);

    /// <summary>The memory of one thread's kernel.</summary>
    protected abstract double BytesPerThread { get; }

    public override int ShardOf(int task) => (int)((long)task * ShardPlacement.Shards / TaskCount);

    public override double BytesFor(int task, int threads) =>
        sizeof(float) * (double)potential.Values.Length + threads * BytesPerThread;

    /// <summary>A node's orders share its potential, and its threads' kernels.</summary>
    public override double BytesHeldBy(int task) => 0;

    /// <summary>The parts of the potential that a node has asked for.</summary>
    public IEnumerable<IMessage> Answer(BrickRequest request)
    {
        foreach (int brick in request.Bricks)
        {
            if (brick == BatchProjectors.BrickIndex)
                yield return new BatchProjectors(request.Batch, potential.Nonlocal);
            else if (brick >= 0 && brick < Layout.Count)
                yield return new Brick(request.Batch, Layout.Counts, brick, Layout.Cut(potential, brick));
        }
    }
}
