namespace Dft.Numerics.Mechanics;

/// <summary>
/// Which unit-cell solve each element answers from. All start from the far field's, expanded to first order. The error of an
/// expansion is estimated from the measured curvature of the stress, and an element whose error is too large gets a nearer
/// solve: another element's, or an image of it under symmetry, or else its own.
/// </summary>
internal sealed record SharedSolves(Elasticity Elasticity, ImmutableDictionary<int, ElementState> Sources)
{
    /// <summary>The number of elements that were solved directly, the probes apart.</summary>
    public int DirectSolves { get; private init; }

    public static SharedSolves From(Elasticity elasticity) => new(elasticity, ImmutableDictionary<int, ElementState>.Empty);

    public Mat3 Stress(int element, Mat3 strain) => Source(element).Stress + Elasticity.StressChange(strain - Source(element).Strain);

    public Vec3 Shuffle(int element, Mat3 strain, int atom) => Source(element).Shuffle[atom] + Elasticity.ShuffleChange(strain - Source(element).Strain, atom);

    /// <summary>The elements that need solves of their own, so that every one's estimated error in stress is within its tolerance.</summary>
    /// <param name="elements">Each element whose stress matters, with its strain and its tolerance.</param>
    /// <param name="share">Without sharing, an element answers only from a solve of its own.</param>
    public IReadOnlyList<(int Element, Mat3 Strain)> Wanted(IEnumerable<(int Element, Mat3 Strain, double Tolerance)> elements, bool share)
    {
        List<(int, Mat3)> wanted = [];
        List<Mat3> coming = [];
        foreach (var (element, strain, tolerance) in Inaccurate(elements, share).OrderByDescending(element => element.Strain.Norm))
        {
            if (share && coming.Exists(source => Error(strain, source) <= tolerance)) continue;
            wanted.Add((element, strain));
            if (share) coming.AddRange(Elasticity.FarField.Images(Elasticity.FarField.State with { Strain = strain }).Select(image => image.Strain));
        }

        return wanted;
    }

    /// <summary>Gives each solved element its own solve, and with sharing, each other inaccurate element the nearest one.</summary>
    public SharedSolves With(IReadOnlyList<(int Element, ElementState State)> solved, IEnumerable<(int Element, Mat3 Strain, double Tolerance)> elements, bool share)
    {
        var next = this with { Sources = Sources.SetItems(solved.Select(s => KeyValuePair.Create(s.Element, s.State))), DirectSolves = DirectSolves + solved.Count };
        if (!share) return next;
        ElementState[] offered = [.. solved.SelectMany(s => Elasticity.FarField.Images(s.State))];
        return next with { Sources = next.Sources.SetItems(next.Inaccurate(elements, share).Select(e => KeyValuePair.Create(e.Element, offered.MinBy(s => Error(e.Strain, s.Strain))!))) };
    }

    private IEnumerable<(int Element, Mat3 Strain, double Tolerance)> Inaccurate(IEnumerable<(int Element, Mat3 Strain, double Tolerance)> elements, bool share) =>
        elements.Where(e => Error(e.Strain, Source(e.Element).Strain) > e.Tolerance || (!share && e.Strain != default && !Sources.ContainsKey(e.Element)));

    /// <summary>The quadratic term that an expansion leaves out, and the error of using the far field's slope away from it.</summary>
    private double Error(Mat3 strain, Mat3 source) => Elasticity.Curvature * (strain - source).Norm * ((strain - source).Norm + 2 * source.Norm);

    private ElementState Source(int element) => Sources.GetValueOrDefault(element, Elasticity.FarField.State);
}
