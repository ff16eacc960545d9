using Dft.Numerics.Algebra;
using Dft.Numerics.Grids;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Protocol;

/// <summary>From messages to their Protobuf form. <see cref="Decoder"/> goes back, to the bit.</summary>
internal static class Encoder
{
    public static Wire.Envelope Encode(IMessage message) => message switch
    {
        Offer m => new() { Offer = Encode(m) },
        Welcome m => new() { Welcome = new() { Stamp = m.Stamp, FirstEntry = m.FirstEntry, Entries = { m.Entries } } },
        Dismissal m => new() { Dismissal = m.Refusal is null ? new() : new() { Refusal = m.Refusal } },
        Resignation m => new() { Resignation = m.Node },
        StatusRequest => new() { StatusRequest = true },
        RunStatus m => new() { RunStatus = Encode(m) },
        Brick m => new() { Brick = new() { Tag = Encode(new WorkTag(m.Batch, m.Index)), Counts = { Numbers(m.Counts) }, Values = { m.Values } } },
        ProjectorSheet m => new() { ProjectorSheet = Encode(m) },
        BlockOrder m => new() { BlockOrder = Encode(m) },
        ElementOrder m => new() { ElementOrder = new() { Tag = Encode(m.Tag), Element = m.Element, Problem = Encode(m.Problem) } },
        BlockDone m => new() { BlockDone = new() { Tag = Encode(m.Tag), Node = m.Node, Samples = Encode(m.Samples), Seconds = m.Seconds, PointSteps = m.PointSteps } },
        ElementDone m => new() { ElementDone = new() { Tag = Encode(m.Tag), Node = m.Node, Solution = Encode(m.Solution) } },
        BricksMissing m => new() { BricksMissing = new() { Tag = Encode(m.Tag), Node = m.Node } },
        WorkFailed m => new() { WorkFailed = new() { Tag = Encode(m.Tag), Node = m.Node, Reason = m.Reason } },
        ElementProgress m => new() { ElementProgress = new() { Tag = Encode(m.Tag), Iteration = m.Iteration, Residual = m.Residual } },
        _ => throw new ArgumentException($"{message.GetType().Name} has no wire form.", nameof(message)),
    };

    public static Wire.Samples Encode(ImmutableArray<Sample> samples) => new()
    {
        Values = { samples.SelectMany(sample => sample.Values) },
        Lengths = { samples.Select(sample => sample.Values.Length) },
        Lows = { samples.Select(sample => sample.Seen.Low) },
        Highs = { samples.Select(sample => sample.Seen.High) },
    };

    public static Wire.ElementProblem Encode(ElementProblem problem)
    {
        var (crystal, settings) = (problem.Cell.Reference, problem.Cell.Settings);
        var species = crystal.Species.Union(problem.Cell.ExchangedIons.Select(guest => guest.Ion)).ToList();
        return new()
        {
            Grid = Encode(problem.Cell.Grid),
            Species = { species.Select(Encode) },
            Kinds = { crystal.Atoms.Select(atom => species.IndexOf(atom.Ion)) },
            Fractional = { Vec3.Flatten(crystal.Atoms.Select(atom => atom.Fractional)) },
            StencilOrder = settings.StencilOrder,
            KMesh = { Numbers(settings.KMesh) },
            Smearing = settings.Smearing,
            Tolerance = settings.Tolerance,
            MaxIterations = settings.MaxIterations,
            UseSymmetry = settings.UseSymmetry,
            StartingPotential = { problem.Cell.StartingPotential },
            ForceTolerance = problem.ForceTolerance,
            MaxSteps = problem.MaxSteps,
            Functional = (int)settings.Functional,
            FiniteElements = settings.FiniteElements is { } mesh ? Encode(mesh) : null,
            ExchangedIons = { problem.Cell.ExchangedIons.Select(guest => new Wire.ExchangedIon { Species = species.IndexOf(guest.Ion), Atom = guest.Atom, Offset = { Vec3.Flatten([guest.Offset]) } }) },
        };
    }

    public static Wire.ElementSolution Encode(ElementSolution solution) => new()
    {
        Converged = solution.Electrons.Converged,
        Iterations = solution.Electrons.Iterations,
        Residuals = { solution.Electrons.Residuals },
        FreeEnergy = solution.Electrons.FreeEnergy,
        Entropy = solution.Electrons.Entropy,
        FermiLevel = solution.Electrons.FermiLevel,
        LowestLevel = solution.Electrons.LowestLevel,
        Gap = solution.Electrons.Gap,
        Forces = { Vec3.Flatten(solution.Electrons.Forces) },
        Stress = { Numbers(solution.Electrons.Stress) },
        Density = { solution.Electrons.Density },
        Potential = { solution.Electrons.Potential },
        Compressibility = { solution.Electrons.Compressibility },
        SmearingDerivative = { solution.Electrons.SmearingDerivative },
        ProjectorForces = { Vec3.Flatten(solution.Electrons.ProjectorForces) },
        ExchangedIonEnergies = { solution.Electrons.ExchangedIonEnergies.SelectMany(energy => new[] { energy.Value, energy.Slope }) },
        Shuffle = { Vec3.Flatten(solution.Shuffle) },
        Path = { Vec3.Flatten(solution.Path.SelectMany(stop => stop.Shuffle.Concat(stop.Forces))) },
        Steps = solution.Steps,
        RelaxationEnergy = solution.RelaxationEnergy,
        Mesh = solution.Electrons.Mesh is { } mesh ? Encode(mesh) : null,
    };

    private static Wire.FiniteElements Encode(FiniteElementSettings mesh) => new()
    {
        Order = mesh.Order,
        Breaks = { mesh.Breaks.Select(breaks => new Wire.Series { Coefficients = { breaks } }) },
        Sites = { Vec3.Flatten(mesh.Sites) },
        Isolated = mesh.Isolated,
        Enriched = mesh.Enriched,
        SpectrumSplitting = mesh.SpectrumSplitting,
        FrozenCore = mesh.FrozenCore,
    };

    private static Wire.MeshDiagnostics Encode(MeshDiagnostics found) => new()
    {
        Errors = { found.Errors },
        Enrichments = found.Enrichments,
        Levels = { found.Levels },
        ExpansionDegree = found.ExpansionDegree,
        FrozenCore = { found.FrozenCore is var (core, density, energy) ? [core, density, energy] : Array.Empty<double>() },
    };

    private static Wire.Offer Encode(Offer offer)
    {
        var (build, vote, job, entries) = offer.Standing;
        var wire = new Wire.Offer { Node = offer.Node, Build = build, Threads = offer.Threads, VectorBits = offer.VectorBits, InHand = { offer.InHand.Select(Encode) }, Entries = entries };
        if (vote is not null) wire.Vote = vote.Value;
        if (job is not null) wire.Job = job;
        return wire;
    }

    private static Wire.RunStatus Encode(RunStatus status)
    {
        var wire = new Wire.RunStatus { Stage = status.Progress.Stage, Iteration = status.Progress.Iteration, OrdersDone = status.OrdersDone, Orders = status.Orders };
        wire.Nodes.AddRange(status.Nodes.Select(n =>
            new Wire.NodeStatus { Name = n.Name, Threads = n.Threads, VectorBits = n.VectorBits, Shards = n.Shards, OrdersAnswered = n.OrdersAnswered, Speed = n.Speed }));
        if (status.Progress.Residual is { } residual) wire.Residual = residual;
        if (status.Progress.TimeLeft is { } left) wire.TicksLeft = left.Ticks;
        return wire;
    }

    private static Wire.BlockOrder Encode(BlockOrder order) => new()
    {
        Tag = Encode(order.Tag),
        Block = order.Block,
        Grid = Encode(order.Setup.CellGrid),
        StencilOrder = order.Setup.StencilOrder,
        BoxHalfWidth = order.Setup.BoxHalfWidth,
        Order = order.Setup.Order,
        Rule = (int)order.Setup.Rule,
        Low = order.Functions[0].Bounds.Low,
        High = order.Functions[0].Bounds.High,
        Functions = { order.Functions.Select(function => new Wire.Series { Coefficients = { function.Coefficients } }) },
        Probes = { order.Probes.Select(Encode) },
        Bricks = { order.Bricks },
    };

    private static Wire.Probe Encode(Probe probe) => new()
    {
        Centre = { Numbers(probe.Centre) },
        Measure = (int)probe.Measure,
        Species = probe.Species,
        Projector = probe.Projector,
        Offset = { Vec3.Flatten(probe.Offset == default ? [] : [probe.Offset]) },
    };

    private static Wire.ProjectorSheet Encode(ProjectorSheet sheet) => new()
    {
        Tag = Encode(new WorkTag(sheet.Batch, 0)),
        Species = { sheet.Potential.Species.Select(set => new Wire.ProjectorSet { Radius = set.Radius, Shells = { set.Shells.Select(s => Encode(s.AngularMomentum, s.Energy, s.Coefficients)) } }) },
        Kinds = { sheet.Potential.Atoms.Select(atom => atom.Species) },
        Positions = { Vec3.Flatten(sheet.Potential.Atoms.Select(atom => atom.Position)) },
        Weights = { sheet.Potential.Atoms.Select(atom => atom.Weight) },
    };

    private static Wire.Ion Encode(Ion ion) => new()
    {
        Symbol = ion.Symbol,
        Valence = ion.Valence,
        AllElectron = ion.IsAllElectron,
        Table = { ion.Local.Table },
        Core = { ion.Core?.Table ?? [] },
        Projectors = { ion.Projectors.Select(p => Encode(p.AngularMomentum, p.Energy, p.Values)) },
    };

    private static Wire.Projector Encode(int angularMomentum, double energy, ImmutableArray<double> values) => new() { AngularMomentum = angularMomentum, Energy = energy, Values = { values } };

    private static Wire.Tag Encode(WorkTag tag) => new() { Run = tag.Batch.Run, Batch = tag.Batch.Number, Task = tag.Task };

    private static Wire.Grid Encode(Grid grid) =>
        new() { ReferenceCell = { Numbers(grid.ReferenceCell) }, Deformation = { Numbers(grid.Deformation) }, Counts = { Numbers(grid.Counts) } };

    private static int[] Numbers(Int3 vector) => [vector.X, vector.Y, vector.Z];

    private static double[] Numbers(Mat3 matrix) => Vec3.Flatten([matrix.A, matrix.B, matrix.C]);
}
