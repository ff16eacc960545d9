using Akka.Actor.Setup;
using Akka.Configuration;

namespace Dft.Actors.Hosting;

/// <summary>Akka's settings for how a node reaches the others.</summary>
/// <param name="Config">Those that can be written as text, such as the address.</param>
/// <param name="Setup">Those that are objects, such as the certificate.</param>
internal sealed record TransportSettings(Config Config, ActorSystemSetup Setup);
