using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Dispatch.SysMsg;
using Akka.Remote.Serialization;
using Akka.Serialization;

namespace Dft.Actors.Protocol;

/// <summary>
/// Akka's serializer of system messages, restricted to those of death watch. The others carry exceptions by
/// the name of their type.
/// </summary>
internal sealed class GuardedSystemSerializer(ExtendedActorSystem system)
    : SerializerWithStringManifest(system)
{
    private static readonly Type[] AllowedTypes =
    [
        typeof(Watch),
        typeof(Unwatch),
        typeof(DeathWatchNotification),
    ];

    private readonly SystemMessageSerializer inner = new(system);

    /// <summary>The identifier of the serializer that this replaces.</summary>
    public override int Identifier => 22;

    public override string Manifest(object o) => o.GetType().Name;

    public override byte[] ToBinary(object obj) => inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest)
    {
        Type? type = Array.Find(AllowedTypes, allowed => allowed.Name == manifest);
        if (type is null)
            throw new SerializationException($"Messages of the kind {manifest} are not read.");
        return inner.FromBinary(bytes, type);
    }
}
