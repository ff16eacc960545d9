namespace Dft.Actors.Protocol;

/// <summary>Each kind has a shard region on every node.</summary>
internal enum EntityKind
{
    SamplingPoints,
    Element,
}

/// <summary>The allocation strategy asks the coordinator where a shard is to start.</summary>
internal sealed record ShardHomeRequest(EntityKind Kind, string Shard) : IMessage;

/// <summary>The node for a shard, or null if any will do.</summary>
internal sealed record ShardHomeReply(string? Node) : IMessage;

internal sealed record ShardLocation(string Shard, string Node);

/// <summary>The allocation strategy tells where the shards at rest are, and asks which are to move.</summary>
internal sealed record RebalanceRequest(EntityKind Kind, ImmutableArray<ShardLocation> Locations) : IMessage;

internal sealed record RebalanceReply(ImmutableArray<string> Shards) : IMessage;
