namespace Dft.Numerics.Mechanics;

// An element whose stress matters, its strain, and the error in that stress which can be borne.
using LoadedElement = (int Element, Mat3 Strain, double Tolerance);

/// <summary>
/// Gives each element its stress and shuffle without a unit-cell solve for every one (docs/method.md,
/// "Coarse-graining the atoms"). An element expands them to first order in strain around a solved state,
/// its source. At first every source is the far field. An element whose estimated error is too large gets a
/// nearer source: another element's solve, or an image of that under symmetry, or else a solve of its own.
/// </summary>
/// <param name="Elasticity">The slopes of the expansion, and the curvature that gives its error.</param>
/// <param name="Sources">The source of each element whose source is not the far field.</param>
internal sealed record SharedSolves(Elasticity Elasticity, ImmutableDictionary<int, ElementState> Sources)
{
    /// <summary>
    /// The number of elements that were solved directly. The far field's probes do not count.
    /// </summary>
    public int DirectSolves { get; init; }

    public static SharedSolves From(Elasticity elasticity)
    {
        return new SharedSolves(elasticity, ImmutableDictionary<int, ElementState>.Empty);
    }

    /// <summary>An element's second Piola-Kirchhoff stress at a strain.</summary>
    public Mat3 Stress(int element, Mat3 strain)
    {
        ElementState source = SourceOf(element);
        return source.Stress + Elasticity.StressChange(strain - source.Strain);
    }

    /// <summary>The shuffle of one basis atom in an element at a strain.</summary>
    public Vec3 Shuffle(int element, Mat3 strain, int atom)
    {
        ElementState source = SourceOf(element);
        return source.Shuffle[atom] + Elasticity.ShuffleChange(strain - source.Strain, atom);
    }

    /// <summary>
    /// The elements that must be solved directly to bring every element's estimated error within its
    /// tolerance. The most strained come first.
    /// </summary>
    /// <param name="elements">Each element whose stress matters, with its strain and its tolerance.</param>
    /// <param name="share">Whether solves are shared. If not, each strained element needs its own.</param>
    public IReadOnlyList<(int Element, Mat3 Strain)> ElementsToSolve(
        IEnumerable<LoadedElement> elements,
        bool share
    )
    {
        List<(int Element, Mat3 Strain)> wanted = [];

        // The strains at which there will be a source once the wanted elements are solved.
        List<Mat3> comingSources = [];
        var inaccurate = elements.Where(element => NeedsNearerSource(element, share));
        foreach (var (element, strain, tolerance) in inaccurate.OrderByDescending(each => each.Strain.Norm))
        {
            if (share && comingSources.Exists(source => StressError(strain, source) <= tolerance))
            {
                continue;
            }

            wanted.Add((element, strain));
            if (share)
            {
                comingSources.AddRange(Elasticity.FarField.StrainImages(strain));
            }
        }

        return wanted;
    }

    /// <summary>
    /// Takes in new solves. Each becomes the source of its own element. If they are shared, every element
    /// that is still inaccurate takes the nearest of them or of their images.
    /// </summary>
    public SharedSolves With(
        IReadOnlyList<(int Element, ElementState State)> solved,
        IEnumerable<LoadedElement> elements,
        bool share
    )
    {
        var ownSources = solved.Select(solve => KeyValuePair.Create(solve.Element, solve.State));
        var next = this with
        {
            Sources = Sources.SetItems(ownSources),
            DirectSolves = DirectSolves + solved.Count,
        };
        if (!share)
        {
            return next;
        }

        ElementState[] offered = [.. solved.SelectMany(solve => Elasticity.FarField.Images(solve.State))];
        var sources = next.Sources.ToBuilder();
        foreach (LoadedElement loaded in elements)
        {
            if (next.NeedsNearerSource(loaded, share))
            {
                sources[loaded.Element] = offered.MinBy(state => StressError(loaded.Strain, state.Strain))!;
            }
        }

        return next with
        {
            Sources = sources.ToImmutable(),
        };
    }

    private bool NeedsNearerSource(LoadedElement loaded, bool share)
    {
        if (StressError(loaded.Strain, SourceOf(loaded.Element).Strain) > loaded.Tolerance)
        {
            return true;
        }

        return !share && loaded.Strain != default && !Sources.ContainsKey(loaded.Element);
    }

    /// <summary>
    /// The estimated error of expanding from a source's strain E₀ to a strain at a distance d from it, with
    /// the curvature c. The quadratic term that is left out gives c d². Using the far field's slope in place
    /// of the source's gives 2c |E₀| d.
    /// </summary>
    private double StressError(Mat3 strain, Mat3 sourceStrain)
    {
        double distance = (strain - sourceStrain).Norm;
        return Elasticity.Curvature * distance * (distance + 2 * sourceStrain.Norm);
    }

    private ElementState SourceOf(int element) =>
        Sources.GetValueOrDefault(element, Elasticity.FarField.State);
}
