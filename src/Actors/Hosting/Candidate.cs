using System.Net;
using Dft.Actors.Coordination;

namespace Dft.Actors.Hosting;

/// <summary>What a process has that can coordinate a run, beyond what a worker has.</summary>
/// <param name="Address">The address that others join it at.</param>
/// <param name="StartsAsStandby">Whether to begin as the other coordinator's standby.</param>
/// <param name="NewSetup">Makes the setup for each cluster in which it may come to coordinate.</param>
internal sealed record Candidate(IPEndPoint Address, bool StartsAsStandby, Func<CoordinatorSetup> NewSetup);
