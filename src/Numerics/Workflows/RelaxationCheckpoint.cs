using Dft.Numerics.Relaxations;

namespace Dft.Numerics.Workflows;

/// <summary>
/// Keeps a relaxation in its strand's checkpoint, in two forms. Its whole state gives the same bits again,
/// and is saved now and then. Its <see cref="RestartPoint"/> outlives a change of method, and is saved after
/// every step.
/// </summary>
internal sealed class RelaxationCheckpoint<TWarmStart>(
    IStrand strand,
    RunLog log,
    IWarmStartStore<TWarmStart> store
) : IRelaxationCheckpoint<TWarmStart>
{
    private IBookmark? bookmark;

    public Relaxation<TWarmStart> Resume(Relaxation<TWarmStart> start)
    {
        var startingPoint = Vec3.Flatten([.. store.Sites, .. start.End.Displacements, .. start.End.Forces]);
        bookmark = strand.Bookmark(store.Kind, [.. store.Settings, .. startingPoint]);
        return bookmark.Stored is { } state ? Restore(state, start.Optimizer) : start;
    }

    public async Task<Relaxation<TWarmStart>> Keep(
        Relaxation<TWarmStart> relaxation,
        Func<Relaxation<TWarmStart>, Optimizer, Task<Relaxation<TWarmStart>>> stepWith
    )
    {
        if (RestartPoint.From(strand.InheritedRestartPoint) is { } point && point.Relaxation == log.Name)
            return await WalkTo(point, relaxation, stepWith);

        if (bookmark!.IsSaveDue)
            bookmark.Save(Saved(relaxation));

        if (!strand.IsReplaying)
            strand.KeepRestartPoint(RestartPointOf(relaxation.End).Saved());

        return relaxation;
    }

    private RestartPoint RestartPointOf(Evaluation<TWarmStart> latest) =>
        new(log.Name, store.Sites, latest.Displacements, store.Grid, store.LatestPotential(latest.WarmStart));

    /// <summary>
    /// Takes the atoms to where another method had them. They go in a straight line and in ordinary steps,
    /// because the relaxation energy may be the work of this method's forces along the way.
    /// </summary>
    private async Task<Relaxation<TWarmStart>> WalkTo(
        RestartPoint point,
        Relaxation<TWarmStart> relaxation,
        Func<Relaxation<TWarmStart>, Optimizer, Task<Relaxation<TWarmStart>>> stepWith
    )
    {
        log.Begin("moving the atoms to their positions in the checkpoint");
        Vec3[] present = relaxation.End.Displacements;
        var goals = store.Sites.Zip(present, (site, now) => point.DisplacementAt(site) ?? now);
        double[] start = Vec3.Flatten(present);
        double[] way = Fields.Subtract(Vec3.Flatten(goals), start);
        int steps = (int)Math.Ceiling(way.Max(Math.Abs) / relaxation.Optimizer.LongestStep);
        for (int step = 1; step <= steps; step++)
        {
            if (step == steps && point.Grid == store.Grid)
                relaxation = StartingFrom(point.Potential, relaxation);

            double[] next = Fields.Add(start, way, (double)step / steps);
            relaxation = await stepWith(
                relaxation,
                relaxation.Optimizer.MovedTo(next, relaxation.End.Forces)
            );

            // The atoms need a larger core, whose relaxation takes them the rest of the way.
            if (!relaxation.End.IsValid)
                return relaxation;
        }

        strand.KeepRestartPoint(RestartPointOf(relaxation.End).Saved());
        if (!relaxation.IsAtRest)
            bookmark!.Save(Saved(relaxation));

        strand.DiscardInheritedRestartPoint();
        return relaxation;
    }

    private Relaxation<TWarmStart> StartingFrom(double[] potential, Relaxation<TWarmStart> relaxation)
    {
        var warmStart = store.StartingFrom(relaxation.End.WarmStart, potential);
        return relaxation with { End = relaxation.End with { WarmStart = warmStart } };
    }

    private SavedState Saved(Relaxation<TWarmStart> relaxation)
    {
        var latest = relaxation.End;
        var state = new SavedState(store.Kind);
        state.Put("steps", relaxation.Steps);
        state.PutSearch(relaxation.Optimizer.Search);
        state.PutVectors("displacements", latest.Displacements);
        state.Put("energy", latest.Energy);
        state.PutVectors("forces", latest.Forces);
        state.Put("precise", latest.IsPrecise ? 1 : 0);
        store.Save(latest.WarmStart, state);
        log.History.Save(state);
        return state;
    }

    private Relaxation<TWarmStart> Restore(SavedState state, Optimizer optimizer)
    {
        log.History.Restore(state, store.Species);
        Vec3[] displacements = state.Vectors("displacements");
        var latest = new Evaluation<TWarmStart>(
            displacements,
            state.Number("energy"),
            state.Vectors("forces"),
            store.Restore(state, displacements)
        )
        {
            IsPrecise = state.Integer("precise") == 1,
        };
        var restored = optimizer with { Search = state.Search() };
        return new Relaxation<TWarmStart>(latest, restored, state.Integer("steps"), IsAtRest: false);
    }
}
