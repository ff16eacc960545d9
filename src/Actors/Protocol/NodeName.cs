using Akka.Actor;

namespace Dft.Actors.Protocol;

/// <summary>What messages and users call a node. A cluster never has two members at one address.</summary>
internal static class NodeName
{
    public static string Of(Address address) => $"{address.Host}:{address.Port}";
}
