using System.Collections;
using System.Net;
using System.Reflection;
using System.Runtime.Serialization;
using System.Text;
using Akka.Actor;
using Akka.Serialization;
using Dft.Actors.Hosting;
using Dft.Actors.Protocol;
using Dft.Numerics.Energies;
using Dft.Numerics.LowRank;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;
using Google.Protobuf;
using Decoder = Dft.Actors.Protocol.Decoder;
using Encoder = Dft.Actors.Protocol.Encoder;
using IMessage = Dft.Actors.Protocol.IMessage;
using Wire = Dft.Actors.Wire;

namespace Dft.Tests.Actors;

/// <summary>The encoding of messages, and what a node refuses to decode.</summary>
public class WireTests
{
    private static readonly WorkTag Tag = new(new BatchId(Run: -5, Number: 3), Task: 2);

    private static readonly EntityAddress To = new(Shard: "shard", Entity: "entity");

    private static readonly UnitCellSettings Settings = new(
        Grid: new Int3(6, 6, 7),
        StencilOrder: 4,
        KMesh: new Int3(2, 1, 1),
        Smearing: 0.04,
        Tolerance: 1e-4,
        MaxIterations: 30,
        UseSymmetry: true,
        Functional.Pbe
    );

    private static readonly UnitCellProblem Cell = new(Models.NonlocalAlloy, 1.01 * Mat3.Identity, Settings)
    {
        ExchangedIons = [new ExchangedIon(Models.Soft, Atom: 1, new Vec3(0.1, 0, 0.2))],
    };

    private static readonly ElementProblem Problem = new(Cell, ForceTolerance: 0.02, MaxSteps: 7);

    private static readonly FiniteElementSettings Mesh = new(
        Order: 3,
        Breaks:
        [
            [-0.01, 0, 0.01],
            [-0.02, 0, 0.01],
            [-0.01, 0.001, 0.02],
        ],
        Sites: [new Vec3(0, 0, 0.001)],
        Isolated: true
    )
    {
        Enriched = false,
        SpectrumSplitting = true,
        FrozenCore = true,
    };

    private static readonly Probe ProjectorProbe = new(
        Centre: new Int3(1, -2, 3),
        Measure.ProjectorEnergy,
        Species: 1,
        Projector: 2,
        Offset: new Vec3(0.1, 0.2, -0.3)
    );

    private static readonly QuadratureSetup Setup = new(
        Cell.Grid,
        StencilOrder: 4,
        BoxHalfWidth: 5.5,
        Order: 9,
        QuadratureRule.ClenshawCurtis
    );

    private static readonly SamplingOrder Block = new(
        Tag,
        To,
        Setup,
        Functions: [new ChebyshevSeries(new SpectralBounds(-1, 9), [0.5, 0.25])],
        Probes: [ProjectorProbe],
        Bricks: [0, 5]
    );

    private static readonly ColumnOrder BundleOfColumns = new(
        Tag,
        To,
        new ColumnSetup(Cell.Grid, StencilOrder: 4, Box: [0, 1, 2, 7, 9, 10], Region: [1, 2, 9]),
        Block.Functions[0],
        Bundle.Noise(points: 3, seed: 1),
        Bricks: [0, 5]
    );

    [Fact]
    public void EveryKindOfMessageComesBackAsItWent()
    {
        IMessage[] messages = [.. MembershipAndStatusExamples(), .. OrderExamples(), .. ResultExamples()];

        Type[] allTypes = typeof(IMessage).Assembly.GetTypes();
        var messageTypes = allTypes.Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IMessage)));
        Assert.Equal(messageTypes.ToHashSet(), messages.Select(message => message.GetType()).ToHashSet());
        Assert.All(messages, message => Assert.Equal(Dump(message), Dump(RoundTrip(message))));
    }

    [Fact]
    public void ImpossibleSizesAreRefusedBeforeAnythingIsAllocated()
    {
        var registration = new Registration("b", IsVoter: false, StandbyJob: null);
        ImmutableArray<ImmutableArray<double>> descendingBreaks =
        [
            [0, 1],
            [0, 1],
            [1, 0],
        ];
        IMessage[] impossible =
        [
            new Brick(Tag.Batch, 4000 * Int3.One, Index: 0, [.. new float[4096]]),
            new Brick(Tag.Batch, 20 * Int3.One, Index: 99, Values: []),
            new Brick(Tag.Batch, 20 * Int3.One, Index: 0, Values: [1]),
            SamplingOrderWith(Setup with { BoxHalfWidth = 1e4 }),
            SamplingOrderWith(Setup with { BoxHalfWidth = double.NaN }),
            SamplingOrderWith(Setup with { Order = int.MaxValue }),
            new Heartbeat("n", registration, new Resources(int.MaxValue, 256, 1e9), PendingOrders: []),
            new BrickRequest(Tag.Batch, [.. Enumerable.Range(0, 10_000)]),
            Block with
            {
                To = new EntityAddress(Shard: "", Entity: "entity"),
            },
            BundleOfColumns with
            {
                Vectors = new Bundle(points: 4),
            },
            BundleOfColumns with
            {
                Setup = BundleOfColumns.Setup with { Box = [0, int.MaxValue - 1] },
            },
            new CheckpointRequest("job", Generation: 1, BytesHeld: -1),
            ElementOrderWith(Settings with { KMesh = 4000 * Int3.One }),
            ElementOrderWith(Settings with { Smearing = 1e9 }),
            new ElementOrder(Tag, To, BerylliumOn(Mesh with { Order = 1000 })),
            new ElementOrder(Tag, To, BerylliumOn(Mesh with { Breaks = descendingBreaks })),
        ];
        foreach (IMessage message in impossible)
            Assert.Throws<InvalidDataException>(() => RoundTrip(message));
    }

    [Fact]
    public async Task NoSerializerBuildsATypeThatAPeerNames()
    {
        var network = new Network(Coordinators: [], Credentials: null, Deadline: default);
        var local = new IPEndPoint(IPAddress.Loopback, Network.AnyPort);
        await using var node = ClusterNode.StartClient(network.Transport(local));
        Serialization serialization = ((ExtendedActorSystem)node.System).Serialization;

        for (int serializerId = 0; serializerId < 100; serializerId++)
            Assert.False(BuildsNamedType(serialization, serializerId), $"serializer {serializerId}");

        AssertRefused(serialization, new Status.Failure(new IOException()));
        AssertRefused(serialization, new Akka.Dispatch.SysMsg.Recreate(new IOException()));
        AssertRefused(serialization, new Google.Protobuf.WellKnownTypes.Empty());
        AssertRefused(serialization, new StringBuilder());
    }

    private static IEnumerable<IMessage> MembershipAndStatusExamples()
    {
        var registration = new Registration("b", IsVoter: true, StandbyJob: "job");
        var resources = new Resources(Threads: 2, VectorBits: 256, MemoryBytes: 3e9);
        yield return new Heartbeat("n", registration, resources, PendingOrders: [Tag]);
        yield return new HeartbeatAck(Tag.Batch, OpenBatches: [1, 2]);
        yield return new Disconnect(DisconnectCause.Refused, "why");
        yield return new Disconnect(DisconnectCause.RunEnded);
        yield return new Disconnect(DisconnectCause.NoVote);
        yield return new NodeNotice("news");
        yield return new ShardHomeRequest(EntityKind.Element, "shard");
        yield return new ShardHomeReply("n");
        yield return new ShardHomeReply(Node: null);
        yield return new RebalanceRequest(EntityKind.Element, [new ShardLocation("shard", "n")]);
        yield return new RebalanceReply(["shard"]);
        yield return new CheckpointRequest("job", Generation: -4, BytesHeld: 5_000_000_000);
        yield return new CheckpointPiece(Generation: -4, Start: 7, [1, 2], FileLength: 9, Serial: 3);
        yield return new StatusRequest();

        var progress = new Progress("stage", Iteration: 2, Residual: 0.1, TimeSpan.FromSeconds(3));
        var node = new NodeStatus("n", Threads: 1, VectorBits: 128, Shards: 2, OrdersAnswered: 3, Speed: 4.5);
        yield return new RunStatus(progress, OrdersDone: 1, Orders: 2, [node]);
    }

    private static IEnumerable<IMessage> OrderExamples()
    {
        yield return new Brick(Tag.Batch, new Int3(1, 1, 18), Index: 1, [0.1f, 0.2f]);
        yield return new BatchProjectors(Tag.Batch, NonlocalPotential.Of(Cell.Crystal, Cell.Grid));
        yield return new BrickRequest(Tag.Batch, Bricks: [BatchProjectors.BrickIndex, 5]);
        yield return new CancelOrder(Tag);
        yield return Block;
        yield return BundleOfColumns;
        yield return new ElementOrder(Tag, To, Problem);
        yield return new ElementOrder(Tag, To, BerylliumOn(Mesh));
    }

    private static IEnumerable<IMessage> ResultExamples()
    {
        var sample = new Sample([0.1], new SpectralBounds(-0.3, 2));
        yield return new SamplingDone(Tag, "n", [sample], Seconds: 0.2, PointSteps: 77);
        yield return new ColumnDone(Tag, "n", new Columns(BundleOfColumns.Vectors, sample.Seen), 0.2, 77);
        yield return new WorkRefused(Tag, "n", "why");
        yield return new WorkFailed(Tag, "n", "why");
        yield return new ElementProgress(Tag, Iteration: 2, Residual: 0.1);

        ElementSolution solution = Element.Solve(Problem);
        yield return new ElementDone(Tag, "n", solution);

        var frozenCore = new FrozenCoreErrors(0.1, 0.2, 0.3);
        var diagnostics = new MeshDiagnostics([1e-5, 2e-5], 3, [-1, -0.2], 40, frozenCore);
        UnitCellSolution onMesh = solution.Electrons with { Mesh = diagnostics };
        yield return new ElementDone(Tag, "n", solution with { Electrons = onMesh });
    }

    private static SamplingOrder SamplingOrderWith(QuadratureSetup setup) => Block with { Setup = setup };

    private static ElementOrder ElementOrderWith(UnitCellSettings settings)
    {
        UnitCellProblem cell = Cell with { Settings = settings };
        return new ElementOrder(Tag, To, Problem with { Cell = cell });
    }

    private static ElementProblem BerylliumOn(FiniteElementSettings mesh)
    {
        var atom = Models.Molecule((Ion.AllElectron("Be", 4), new Vec3(0, 0, 1))).Model.Crystal;
        UnitCellSettings settings = Settings with { KMesh = Int3.One, FiniteElements = mesh };
        return new ElementProblem(new UnitCellProblem(atom, Mat3.Identity, settings));
    }

    /// <summary>Whether a serializer builds a type that both the payload and the manifest name.</summary>
    private static bool BuildsNamedType(Serialization serialization, int serializerId)
    {
        byte[] payload = """{"$type":"System.Text.StringBuilder, System.Private.CoreLib"}"""u8.ToArray();
        string? manifest = typeof(StringBuilder).AssemblyQualifiedName;
        try
        {
            return serialization.Deserialize(payload, serializerId, manifest) is StringBuilder;
        }
        catch (Exception)
        {
            return false;
        }
    }

    private static void AssertRefused(Serialization serialization, object message)
    {
        var serializer = (SerializerWithStringManifest)serialization.FindSerializerFor(message);
        object WriteAndRead()
        {
            byte[] bytes = serializer.ToBinary(message);
            return serialization.Deserialize(bytes, serializer.Identifier, serializer.Manifest(message));
        }

        Assert.Throws<SerializationException>(WriteAndRead);
    }

    private static IMessage RoundTrip(IMessage message)
    {
        byte[] bytes = Encoder.Encode(message).ToByteArray();
        return Decoder.Decode(Wire.Envelope.Parser.ParseFrom(bytes));
    }

    /// <summary>
    /// Every stored value of an object, as text. They are found by reflection, so that a test fails for any
    /// field that the encoder forgets.
    /// </summary>
    private static string Dump(object? value)
    {
        if (value is null or string or bool or byte or int or long or float or double or Enum or TimeSpan)
            return $"{value}";
        if (value is Bundle bundle)
            return Convert.ToHexString(bundle.Bytes);
        if (value is IEnumerable items)
            return $"[{string.Join(',', items.Cast<object>().Select(Dump))}]";

        // A record stores the properties that can be written. These classes store read-only ones too.
        bool storesReadOnly = value is Ion or FormFactor or NonlocalPotential;
        PropertyInfo[] properties = value
            .GetType()
            .GetProperties(BindingFlags.Public | BindingFlags.Instance);
        var stored = properties.Where(property => property.CanWrite || storesReadOnly);
        return $"({string.Join(',', stored.Select(property => Dump(property.GetValue(value))))})";
    }
}
