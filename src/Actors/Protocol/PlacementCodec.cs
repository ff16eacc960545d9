namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes what the allocation strategy and the coordinator tell each other.</summary>
internal static class PlacementCodec
{
    public static Wire.Shards Encode(ShardHomeRequest request) =>
        new() { Kind = (int)request.Kind, Names = { request.Shard } };

    public static ShardHomeRequest DecodeHomeRequest(Wire.Shards wire) =>
        new(Require.EnumMember<EntityKind>(wire.Kind), Require.Count(wire.Names, 1)[0]);

    public static Wire.Shards Encode(ShardHomeReply reply) =>
        new() { Nodes = { reply.Node is { } node ? [node] : Array.Empty<string>() } };

    public static ShardHomeReply DecodeHomeReply(Wire.Shards wire) => new(wire.Nodes.FirstOrDefault());

    public static Wire.Shards Encode(RebalanceRequest request) =>
        new()
        {
            Kind = (int)request.Kind,
            Names = { request.Locations.Select(location => location.Shard) },
            Nodes = { request.Locations.Select(location => location.Node) },
        };

    public static RebalanceRequest DecodeRebalanceRequest(Wire.Shards wire)
    {
        var locations = wire.Names.Zip(wire.Nodes, (shard, node) => new ShardLocation(shard, node));
        return new RebalanceRequest(Require.EnumMember<EntityKind>(wire.Kind), [.. locations]);
    }

    public static Wire.Shards Encode(RebalanceReply reply) => new() { Names = { reply.Shards } };

    public static RebalanceReply DecodeRebalanceReply(Wire.Shards wire) => new([.. wire.Names]);
}
