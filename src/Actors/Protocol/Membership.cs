using Dft.Actors.Studies;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Protocol;

/// <summary>On what terms a node is in the run.</summary>
/// <param name="Build">Its <see cref="Actors.Build.Identity"/>.</param>
/// <param name="Vote">From a voter, the stamp of the last <see cref="Welcome"/> that it heard, or −1 before the first.</param>
/// <param name="Job">From a standby, the job that it stands by for.</param>
/// <param name="Entries">How much of that job's journal it has.</param>
internal sealed record Standing(string Build, long? Vote, string? Job, int Entries);

/// <summary>A node's heartbeat: what it can do, and the orders that it has in hand.</summary>
internal sealed record Offer(string Node, Standing Standing, int Threads, int VectorBits, ImmutableArray<WorkTag> InHand) : IMessage;

/// <summary>The coordinator's answer to a heartbeat: its clock, and for a standby the next entries of the journal.</summary>
internal sealed record Welcome(long Stamp, int FirstEntry, ImmutableArray<Wire.JournalEntry> Entries) : IMessage;

/// <summary>The node is not wanted: for the reason given, or else because the run has ended.</summary>
internal sealed record Dismissal(string? Refusal) : IMessage;

/// <summary>The node is leaving, and will answer none of its orders.</summary>
internal sealed record Resignation(string Node) : IMessage;

internal sealed record StatusRequest : IMessage;

/// <summary>A node, with the shards that it has served in this batch, and its grid-point updates a second.</summary>
internal sealed record NodeStatus(string Name, int Threads, int VectorBits, int Shards, int OrdersAnswered, double Speed);

internal sealed record RunStatus(Progress Progress, int OrdersDone, int Orders, ImmutableArray<NodeStatus> Nodes) : IMessage;
