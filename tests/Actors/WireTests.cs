using System.Net;
using System.Reflection;
using System.Runtime.Serialization;
using System.Text;
using Akka.Actor;
using Dft.Actors.Hosting;
using Dft.Actors.Protocol;
using Dft.Numerics.Energies;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Google.Protobuf;
using Decoder = Dft.Actors.Protocol.Decoder;
using Encoder = Dft.Actors.Protocol.Encoder;
using IMessage = Dft.Actors.Protocol.IMessage;

namespace Dft.Tests.Actors;

public class WireTests
{
    private static readonly WorkTag Tag = new(new(-5, 3), 2);
    private static readonly ElementProblem Problem = new(
        new(Models.NonlocalAlloy, 1.01 * Mat3.Identity, new(new(6, 6, 7), 4, new(2, 1, 1), 0.04, 1e-4, 30, true, Functional.Pbe)) { ExchangedIons = [new(Models.Soft, 1, new(0.1, 0, 0.2))] }, 0.02, 7);

    private static readonly FiniteElementSettings Mesh = new(3, [[-0.01, 0, 0.01], [-0.02, 0, 0.01], [-0.01, 0.001, 0.02]], [new(0, 0, 0.001)], Isolated: true)
    {
        Enriched = false,
        SpectrumSplitting = true,
        FrozenCore = true,
    };

    private static readonly BlockOrder Block = new(
        Tag, 4, new(Problem.Cell.Grid, 4, 5.5, 9, QuadratureRule.ClenshawCurtis), [new(new(-1, 9), [0.5, 0.25])], [new(new(1, -2, 3), Measure.ProjectorEnergy, 1, 2, new(0.1, 0.2, -0.3))], [0, 5]);

    [Fact]
    public void EveryKindOfMessageComesBackAsItWent()
    {
        var solved = Element.Solve(Problem);
        IMessage[] messages =
        [
            new Offer("n", new("b", 12, "job", 3), 2, 256, [Tag]), new Welcome(9, 1, [new() { Signature = { 1.5 } }]), new Dismissal("why"), new Resignation("n"),
            new StatusRequest(), new RunStatus(new("stage", 2, 0.1, TimeSpan.FromSeconds(3)), 1, 2, [new("n", 1, 128, 2, 3, 4.5)]),
            new Brick(Tag.Batch, new(1, 1, 18), 1, [0.1f, 0.2f]), Block, new ElementOrder(Tag, 8, Problem), new BlockDone(Tag, "n", [new([0.1], new(-0.3, 2))], 0.2, 77),
            new ElementDone(Tag, "n", solved), new BricksMissing(Tag, "n"), new WorkFailed(Tag, "n", "why"), new ElementProgress(Tag, 2, 0.1),
            new ElementOrder(Tag, 1, OnMesh(Mesh)), new ElementDone(Tag, "n", solved with { Electrons = solved.Electrons with { Mesh = new([1e-5, 2e-5], 3, [-1, -0.2], 40, new(0.1, 0.2, 0.3)) } }),
            new ProjectorSheet(Tag.Batch, NonlocalPotential.Of(Problem.Cell.Crystal, Problem.Cell.Grid)),
        ];
        Assert.Equal(typeof(IMessage).Assembly.GetTypes().Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IMessage))).ToHashSet(), messages.Select(m => m.GetType()).ToHashSet());
        Assert.All(messages, message => Assert.Equal(Spelt(message), Spelt(RoundTrip(message))));
    }

    [Fact]
    public void ImpossibleSizesAreRefusedBeforeAnythingIsAllocated() => Assert.All<IMessage>(
        [
            new Brick(Tag.Batch, new(4000, 4000, 4000), 0, [.. new float[4096]]), new Brick(Tag.Batch, new(20, 20, 20), 99, []), new Brick(Tag.Batch, new(20, 20, 20), 0, [1]),
            Block with { Setup = Block.Setup with { BoxHalfWidth = 1e4 } }, Block with { Setup = Block.Setup with { BoxHalfWidth = double.NaN } },
            Block with { Setup = Block.Setup with { Order = int.MaxValue } }, new Offer("n", new("b", null, null, 0), int.MaxValue, 256, []),
            new ElementOrder(Tag, 0, Problem with { Cell = Problem.Cell with { Settings = Problem.Cell.Settings with { KMesh = 4000 * Int3.One } } }),
            new ElementOrder(Tag, 0, Problem with { Cell = Problem.Cell with { Settings = Problem.Cell.Settings with { Smearing = 1e9 } } }),
            new ElementOrder(Tag, 0, OnMesh(Mesh with { Order = 1000 })), new ElementOrder(Tag, 0, OnMesh(Mesh with { Breaks = [[0, 1], [0, 1], [1, 0]] })),
        ],
        message => Assert.Throws<InvalidDataException>(() => RoundTrip(message)));

    [Fact]
    public async Task NoSerializerBuildsATypeThatAPeerNames()
    {
        await using var node = Node.Outside(new Network([], null, default).Transport(new(IPAddress.Loopback, 0)));
        var serialization = ((ExtendedActorSystem)node.System).Serialization;
        var named = Encoding.UTF8.GetBytes("""{"$type":"System.Text.StringBuilder, System.Private.CoreLib"}""");
        Assert.All(Enumerable.Range(0, 100), id => Assert.IsNotType<StringBuilder>(Outcome(() => serialization.Deserialize(named, id, typeof(StringBuilder).AssemblyQualifiedName))));
        Assert.All<object>([new Status.Failure(new IOException()), new Akka.Dispatch.SysMsg.Recreate(new IOException()), new Google.Protobuf.WellKnownTypes.Empty(), new StringBuilder()], message =>
        {
            var serializer = (Akka.Serialization.SerializerWithStringManifest)serialization.FindSerializerFor(message);
            Assert.Throws<SerializationException>(() => serialization.Deserialize(serializer.ToBinary(message), serializer.Identifier, serializer.Manifest(message)));
        });
    }

    private static ElementProblem OnMesh(FiniteElementSettings mesh) =>
        new(new(Models.Molecule((Ion.AllElectron("Be", 4), new(0, 0, 1))).Crystal, Mat3.Identity, Problem.Cell.Settings with { KMesh = Int3.One, FiniteElements = mesh }));

    private static object Outcome(Func<object> action)
    {
        object? result = null;
        return Record.Exception(() => result = action()) ?? result ?? "nothing";
    }

    private static IMessage RoundTrip(IMessage message) => Decoder.Decode(Dft.Actors.Wire.Envelope.Parser.ParseFrom(Encoder.Encode(message).ToByteArray()));

    /// <summary>Every stored value of an object, found by reflection, so that a field that the encoder forgets is missed.</summary>
    private static string Spelt(object? value) => value switch
    {
        null or string or bool or int or long or float or double or Enum or TimeSpan or Google.Protobuf.IMessage => $"{value}",
        System.Collections.IEnumerable items => $"[{string.Join(',', items.Cast<object>().Select(Spelt))}]",
        _ => $"({string.Join(',', value.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance).Where(p => p.CanWrite || value is Ion or FormFactor or NonlocalPotential).Select(p => Spelt(p.GetValue(value))))})",
    };
}
