using System.Net;

namespace Dft.Actors.Hosting;

/// <summary>How a run is opened to other processes.</summary>
/// <param name="Address">The address that they join.</param>
/// <param name="Network">The credentials, and the other coordinator if there are two.</param>
/// <param name="StartsAsStandby">Whether to begin as the other coordinator's standby.</param>
/// <param name="Voters">The number of processes that vote, both coordinators included.</param>
internal sealed record ListenOptions(IPEndPoint Address, Network Network, bool StartsAsStandby, int Voters);
