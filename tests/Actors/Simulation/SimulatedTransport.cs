using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;
using Google.Protobuf;

namespace Dft.Tests.Actors.Simulation;

/// <summary>
/// Takes the place of TCP under Akka's remoting. Every message is serialised as it really is.
/// </summary>
internal sealed class SimulatedTransport : Transport
{
    private readonly SimulatedProcess process;
    private readonly Address address;
    private readonly TaskCompletionSource<IAssociationEventListener> listener = new();
    private bool isShutDown;

    public SimulatedTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        SchemeIdentifier = AkkaParts.Scheme;
        MaximumPayloadBytes = 32 << 20;
        process = SimulatedProcess.WithId(config.GetLong("process"));
        address = new Address(SchemeIdentifier, system.Name, process.Host, config.GetInt("port"));
    }

    public bool IsOpen => !isShutDown && !process.IsDead && listener.Task.IsCompleted;

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        process.Wire.Listen(process.Host, address.Port!.Value, this);
        return Task.FromResult((address, listener));
    }

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<AssociationHandle> Associate(Address remoteAddress)
    {
        if (process.Wire.Find(process.Host, remoteAddress.Host!, remoteAddress.Port!.Value) is not { } remote)
            return Task.FromException<AssociationHandle>(new InvalidAssociationException("Nothing answers."));

        var near = new ConnectionEnd(this, remote);
        var far = new ConnectionEnd(remote, this) { Peer = near };
        near.Peer = far;
        remote.listener.Task.Result.Notify(new InboundAssociation(far));
        return Task.FromResult<AssociationHandle>(near);
    }

    public override Task<bool> Shutdown()
    {
        isShutDown = true;
        return Task.FromResult(true);
    }

    private sealed class ConnectionEnd(SimulatedTransport own, SimulatedTransport other)
        : AssociationHandle(own.address, other.address)
    {
        private bool isClosed;

        public ConnectionEnd Peer { get; set; } = null!;

        public override bool Write(ByteString payload)
        {
            Send(new InboundPayload(payload));
            return true;
        }

        [Obsolete("Akka marks it so, and still calls it.")]
        public override void Disassociate()
        {
            Send(new Disassociated(DisassociateInfo.Unknown));
            isClosed = true;
        }

        private void Send(IHandleEvent frame) =>
            own.process.Wire.Transmit(own.process.Host, other.process.Host, () => Peer.Arrive(frame));

        /// <summary>As with TCP, data for an end that has gone is answered by a reset.</summary>
        private void Arrive(IHandleEvent frame)
        {
            if (own.IsOpen && !isClosed)
                ReadHandlerSource.Task.ContinueWith(
                    reader => reader.Result.Notify(frame),
                    default,
                    TaskContinuationOptions.ExecuteSynchronously,
                    TaskScheduler.Default
                );
            else if (frame is InboundPayload)
                Send(new Disassociated(DisassociateInfo.Unknown));
        }
    }
}
