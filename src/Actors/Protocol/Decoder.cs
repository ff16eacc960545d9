using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.Grids;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Kind = Dft.Actors.Wire.Envelope.MessageOneofCase;

namespace Dft.Actors.Protocol;

/// <summary>From Protobuf to messages. Every number that will size an array is checked against the <see cref="Limits"/> here.</summary>
internal static class Decoder
{
    private const int MostFunctions = 128;

    public static IMessage Decode(Wire.Envelope e) => e.MessageCase switch
    {
        Kind.Offer => Decode(e.Offer),
        Kind.Welcome => new Welcome(e.Welcome.Stamp, e.Welcome.FirstEntry, [.. e.Welcome.Entries]),
        Kind.Dismissal => new Dismissal(e.Dismissal.HasRefusal ? e.Dismissal.Refusal : null),
        Kind.Resignation => new Resignation(e.Resignation),
        Kind.StatusRequest => new StatusRequest(),
        Kind.RunStatus => Decode(e.RunStatus),
        Kind.Brick => Decode(e.Brick),
        Kind.ProjectorSheet => Decode(e.ProjectorSheet),
        Kind.BlockOrder => Decode(e.BlockOrder),
        Kind.ElementOrder => new ElementOrder(Decode(e.ElementOrder.Tag), e.ElementOrder.Element, Decode(Present(e.ElementOrder.Problem))),
        Kind.BlockDone => new BlockDone(Decode(e.BlockDone.Tag), e.BlockDone.Node, Decode(Present(e.BlockDone.Samples)), e.BlockDone.Seconds, e.BlockDone.PointSteps),
        Kind.ElementDone => new ElementDone(Decode(e.ElementDone.Tag), e.ElementDone.Node, Decode(Present(e.ElementDone.Solution))),
        Kind.BricksMissing => new BricksMissing(Decode(e.BricksMissing.Tag), e.BricksMissing.Node),
        Kind.WorkFailed => new WorkFailed(Decode(e.WorkFailed.Tag), e.WorkFailed.Node, e.WorkFailed.Reason),
        Kind.ElementProgress => new ElementProgress(Decode(e.ElementProgress.Tag), e.ElementProgress.Iteration, e.ElementProgress.Residual),
        _ => throw new InvalidDataException("The message is of no known kind."),
    };

    public static ImmutableArray<Sample> Decode(Wire.Samples samples)
    {
        ImmutableArray<double> values = [.. samples.Values];
        int end = 0;
        ImmutableArray<double> Next(int length) => values[end..(end += Within(length, 0, values.Length - end))];
        return [.. samples.Lengths.Zip(samples.Lows, samples.Highs).Select(sample => new Sample(Next(sample.First), new(sample.Second, sample.Third)))];
    }

    public static ElementSolution Decode(Wire.ElementSolution s) => new(
        new()
        {
            Converged = s.Converged,
            Iterations = s.Iterations,
            Residuals = [.. s.Residuals.DefaultIfEmpty(double.NaN)],
            FreeEnergy = s.FreeEnergy,
            Entropy = s.Entropy,
            FermiLevel = s.FermiLevel,
            LowestLevel = s.LowestLevel,
            Gap = s.Gap,
            Forces = Vectors(s.Forces),
            Stress = Matrix(s.Stress),
            Density = [.. s.Density],
            Potential = [.. s.Potential],
            Compressibility = [.. s.Compressibility],
            SmearingDerivative = [.. s.SmearingDerivative],
            ProjectorForces = Vectors(s.ProjectorForces),
            ExchangedIonEnergies = [.. s.ExchangedIonEnergies.Chunk(2).Select(pair => new Thermal(pair[0], pair[^1]))],
            Mesh = s.Mesh is not { } m ? null : new([.. m.Errors], m.Enrichments, [.. m.Levels], m.ExpansionDegree, m.FrozenCore is [var core, var density, var energy] ? new(core, density, energy) : null),
        },
        Vectors(s.Shuffle), s.Steps, s.RelaxationEnergy,
        [.. Vectors(s.Path).Chunk(Math.Max(1, 2 * s.Shuffle.Count / 3)).Select(stop => new Stop([.. stop[..(stop.Length / 2)]], [.. stop[(stop.Length / 2)..]]))]);

    private static Offer Decode(Wire.Offer o) => new(
        o.Node, new(o.Build, o.HasVote ? o.Vote : null, o.HasJob ? o.Job : null, o.Entries), Within(o.Threads, 0, Limits.Threads), o.VectorBits, [.. o.InHand.Select(Decode)]);

    private static RunStatus Decode(Wire.RunStatus s) => new(
        new(s.Stage, s.Iteration, s.HasResidual ? s.Residual : null, s.HasTicksLeft ? new TimeSpan(s.TicksLeft) : null), s.OrdersDone, s.Orders,
        [.. s.Nodes.Select(n => new NodeStatus(n.Name, n.Threads, n.VectorBits, n.Shards, n.OrdersAnswered, n.Speed))]);

    private static Brick Decode(Wire.Brick brick)
    {
        var (tag, bricks) = (Decode(brick.Tag), new Bricks(Extent(brick.Counts, Limits.GridPoints)));
        int size = bricks.SizeOf(Within(tag.Task, 0, bricks.Count - 1));
        Within(brick.Values.Count, size, size);
        return new(tag.Batch, bricks.Counts, tag.Task, [.. brick.Values]);
    }

    private static BlockOrder Decode(Wire.BlockOrder order)
    {
        var setup = new QuadratureSetup(
            Decode(Present(order.Grid)), Within(order.StencilOrder, 2, Limits.StencilOrder), order.BoxHalfWidth, Within(order.Order, 1, Limits.QuadratureOrder), Named<QuadratureRule>(order.Rule));
        if (!setup.HasFeasibleBox) throw new InvalidDataException("The quadrature's box is too large.");
        Within(order.Probes.Count, 1, BlockOrder.MostPoints);
        Within(order.Functions.Count, 1, MostFunctions);
        return new(
            Decode(order.Tag), order.Block, setup, [.. order.Functions.Select(f => new ChebyshevSeries(new(order.Low, order.High), AtMost(f.Coefficients, 4 * Limits.QuadratureOrder)))],
            [.. order.Probes.Select(Decode)], [.. order.Bricks]);
    }

    private static Probe Decode(Wire.Probe p) => p.Centre is [var x, var y, var z] && Vectors(p.Offset).FirstOrDefault() is { MaxAbs: < Limits.AxisPoints } offset
        ? new(new(x, y, z), Named<Measure>(p.Measure), p.Species, p.Projector, offset) : throw new InvalidDataException("A probe has no place.");

    private static ProjectorSheet Decode(Wire.ProjectorSheet sheet)
    {
        var positions = Vectors(sheet.Positions);
        Within(positions.Length, sheet.Kinds.Count, sheet.Kinds.Count);
        Within(sheet.Weights.Count, sheet.Kinds.Count, sheet.Kinds.Count);
        if (!positions.All(position => position.MaxAbs < 1e7) || !sheet.Species.All(set => set.Radius is >= 0 and < 100)) throw new InvalidDataException("A projector is out of reach.");
        return new(Decode(sheet.Tag).Batch, new(
            [.. sheet.Species.Select(set => new ProjectorSet(set.Radius, Projectors(set.Shells, ProjectorSet.MostCoefficients, (l, energy, values) => new ProjectorShell(l, energy, values))))],
            [.. sheet.Kinds.Select((kind, a) => new Scatterer(Within(kind, 0, sheet.Species.Count - 1), positions[a], sheet.Weights[a]))]));
    }

    private static Ion Decode(Wire.Ion ion)
    {
        static FormFactor Table(double charge, IReadOnlyList<double> values) => new(charge, [.. values.Take(Within(values.Count, FormFactor.TableLength, FormFactor.TableLength))]);
        return new(ion.Symbol, Table(ion.Valence, ion.Table))
        {
            IsAllElectron = ion.AllElectron && Within((int)ion.Valence, 1, Limits.NuclearCharge) > 0,
            Core = ion.Core.Count == 0 ? null : Table(0, ion.Core),
            Projectors = Projectors(ion.Projectors, Projector.MostValues, (l, energy, values) => new Projector(l, energy, values)),
        };
    }

    private static ImmutableArray<T> Projectors<T>(IReadOnlyList<Wire.Projector> projectors, int mostValues, Func<int, double, ImmutableArray<double>, T> make) =>
        [.. AtMost(projectors, Limits.Projectors).Select(p => make(Within(p.AngularMomentum, 0, Spherical.LargestAngularMomentum), p.Energy, AtMost(p.Values, mostValues)))];

    private static ElementProblem Decode(Wire.ElementProblem p)
    {
        Ion[] species = [.. p.Species.Select(Decode)];
        Ion Species(int kind) => species[Within(kind, 0, species.Length - 1)];
        var grid = Decode(Present(p.Grid));
        Within(p.Fractional.Count, 3 * Within(p.Kinds.Count, 1, Limits.CellAtoms), 3 * p.Kinds.Count);
        var crystal = new Crystal(grid.ReferenceCell, [.. p.Kinds.Zip(Vectors(p.Fractional), (kind, at) => new Atom(Species(kind), at))]);
        var settings = new UnitCellSettings(
            grid.Counts, Within(p.StencilOrder, 2, Limits.StencilOrder), Extent(p.KMesh, Limits.KPoints), p.Smearing, p.Tolerance, p.MaxIterations, p.UseSymmetry, Named<Functional>(p.Functional))
        {
            FiniteElements = p.FiniteElements is null ? null : Decode(p.FiniteElements, crystal.Atoms.Length),
        };
        if (!(settings.Smearing > 0 && grid.Volume > 0) || Limits.OrbitalValues < (settings.FiniteElements is { } mesh
            ? (double)MeshBands.BandsFor(crystal, settings) * mesh.Unknowns : (double)BandStructure.BandsFor(crystal, settings.Smearing) * grid.Size))
        {
            throw new InvalidDataException("The element's orbitals are too large.");
        }

        if (p.StartingPotential.Count > 0) Within(p.StartingPotential.Count, grid.Size, grid.Size);
        ExchangedIon Visitor(Wire.ExchangedIon guest) => Vectors(guest.Offset) is [{ MaxAbs: < Limits.AxisPoints } offset]
            ? new(Species(guest.Species), Within(guest.Atom, 0, crystal.Atoms.Length - 1), offset) : throw new InvalidDataException("A guest has no place.");
        return new(new(crystal, grid.Deformation, settings) { StartingPotential = [.. p.StartingPotential], ExchangedIons = [.. AtMost(p.ExchangedIons, 2 * Limits.Defects).Select(Visitor)] }, p.ForceTolerance, p.MaxSteps);
    }

    private static FiniteElementSettings Decode(Wire.FiniteElements mesh, int atoms)
    {
        int order = Within(mesh.Order, 1, FiniteElementSettings.HighestOrder + FiniteElementSettings.OrderStep);
        Extent([.. mesh.Breaks.Select(axis => order * (axis.Coefficients.Count - 1))], Limits.GridPoints);
        Within(mesh.Sites.Count, 3 * atoms, 3 * atoms);
        if (!mesh.Breaks.All(axis => axis.Coefficients.Zip(axis.Coefficients.Skip(1)).All(pair => pair.Second - pair.First is > 0 and < 2)))
            throw new InvalidDataException("A mesh's faces do not ascend.");
        return new(order, [.. mesh.Breaks.Select(axis => axis.Coefficients.ToImmutableArray())], Vectors(mesh.Sites), mesh.Isolated)
        {
            Enriched = mesh.Enriched,
            SpectrumSplitting = mesh.SpectrumSplitting,
            FrozenCore = mesh.FrozenCore,
        };
    }

    private static Grid Decode(Wire.Grid grid) => new(Matrix(grid.ReferenceCell), Matrix(grid.Deformation), Extent(grid.Counts, Limits.SentCellPoints));

    private static WorkTag Decode(Wire.Tag? tag) => new(new(Present(tag).Run, Present(tag).Batch), Present(tag).Task);

    private static Int3 Extent(IReadOnlyList<int> counts, long mostPoints)
    {
        Within(counts.Count, 3, 3);
        var extent = Int3.Of(axis => Within(counts[axis], 1, Limits.AxisPoints));
        return extent.Product <= mostPoints ? extent : throw new InvalidDataException($"A block of {extent} points is too large.");
    }

    private static ImmutableArray<Vec3> Vectors(IReadOnlyList<double> values)
    {
        Within(values.Count % 3, 0, 0);
        return [.. Vec3.Unflatten(values)];
    }

    private static Mat3 Matrix(IReadOnlyList<double> values) =>
        Vectors(values) is [var a, var b, var c] ? new(a, b, c) : throw new InvalidDataException("A matrix does not have nine entries.");

    private static int Within(int value, int least, int most) =>
        value >= least && value <= most ? value : throw new InvalidDataException($"A size of {value} is outside {least} to {most}.");

    private static ImmutableArray<T> AtMost<T>(IReadOnlyList<T> items, int most) => [.. items.Take(Within(items.Count, 0, most))];

    private static T Named<T>(int number)
        where T : struct, Enum => Enum.GetValues<T>()[Within(number, 0, Enum.GetValues<T>().Length - 1)];

    private static T Present<T>(T? part)
        where T : class => part ?? throw new InvalidDataException($"The message lacks its {typeof(T).Name}.");
}
