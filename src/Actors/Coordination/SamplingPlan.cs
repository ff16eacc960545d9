using Dft.Actors.Protocol;
using Dft.Numerics.Algebra;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Coordination;

/// <summary>The indices of a task's probes, and of the bricks of the potential that it needs.</summary>
internal sealed record SamplingTask(int[] Probes, ImmutableArray<int> Bricks);

/// <summary>
/// Divides some probes into tasks. They are sorted into cubic blocks of space, and each block's are cut into
/// compact groups. The potential's values do not matter, so one plan serves every iteration of a loop.
/// </summary>
internal sealed class SamplingPlan
{
    /// <summary>Grid points along a block's edge.</summary>
    private const int BlockEdge = 16;

    private readonly ImmutableArray<Probe> probes;
    private readonly Geometry geometry;
    private readonly Int3 boxReach;

    public SamplingPlan(QuadratureWork work)
    {
        probes = work.Probes;
        geometry = Geometry.Of(work);
        boxReach = work.Setup.Box().Reach;
        Tasks = [.. ProbesByBlock().SelectMany(TasksOf)];
    }

    public ImmutableArray<SamplingTask> Tasks { get; }

    public bool Fits(QuadratureWork work) =>
        geometry == Geometry.Of(work) && probes.AsSpan().SequenceEqual(work.Probes.AsSpan());

    private Int3 CentreOf(int probe) => probes[probe].Centre;

    /// <summary>The probes' indices, grouped by the index of their block, in the order of that.</summary>
    private IEnumerable<IGrouping<int, int>> ProbesByBlock()
    {
        Int3 blocksPerAxis = ((Vec3)geometry.Counts / BlockEdge).Ceiling();
        int BlockOf(int probe) => blocksPerAxis.IndexOf(((Vec3)CentreOf(probe) / BlockEdge).Floor());

        return Enumerable.Range(0, probes.Length).GroupBy(BlockOf).OrderBy(block => block.Key);
    }

    /// <summary>A task's probes measure the same thing and lie close, so that they can be bundled.</summary>
    private IEnumerable<SamplingTask> TasksOf(IEnumerable<int> block)
    {
        ImmutableArray<int> bricks = BricksNeededBy(block);
        return block
            .GroupBy(probe => probes[probe].Measure)
            .SelectMany(alike => Bundling.Compact([.. alike], CentreOf, SamplingOrder.MostPoints))
            .Select(group => new SamplingTask(group, bricks));
    }

    /// <summary>The bricks that a block's boxes reach, and the projectors if there are any.</summary>
    private ImmutableArray<int> BricksNeededBy(IEnumerable<int> block)
    {
        Int3[] centres = [.. block.Select(CentreOf)];
        Int3 lowCorner = Int3.Of(axis => centres.Min(centre => centre[axis]));
        Int3 highCorner = Int3.Of(axis => centres.Max(centre => centre[axis]));
        var bricks = new BrickLayout(geometry.Counts).Around(lowCorner, highCorner, boxReach);
        return geometry.HasProjectors ? bricks.Add(BatchProjectors.BrickIndex) : bricks;
    }

    /// <summary>All that a plan depends on, apart from its probes.</summary>
    private readonly record struct Geometry(Int3 Counts, QuadratureSetup Setup, bool HasProjectors)
    {
        public static Geometry Of(QuadratureWork work) =>
            new(work.Potential.Counts, work.Setup, !work.Potential.Nonlocal.Species.IsEmpty);
    }
}
