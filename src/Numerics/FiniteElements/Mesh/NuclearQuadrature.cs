namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// What the bare nuclei near one element ask of its quadrature: rules that are graded towards them, and a
/// correction to ∫ −Z/r for those that touch it (docs/finite-elements.md, "The method").
/// </summary>
internal sealed class NuclearQuadrature
{
    /// <summary>
    /// A nucleus is near an edge if it is within this fraction of the edge's length. One that is further away
    /// leaves Gauss's rule of n points on that edge with an error of 3.3⁻²ⁿ.
    /// </summary>
    private const double NearFraction = 0.4;

    /// <summary>A nucleus touches an element if it is within this fraction of the longest edge.</summary>
    private const double TouchingFraction = 0.01;

    /// <summary>
    /// A 1s density falls over a length 1/2Z. On an edge of length h, a graded rule resolves it with
    /// LeastCorePoints + CorePointsFactor · √(Zh) points.
    /// </summary>
    private const int LeastCorePoints = 10;

    private const double CorePointsFactor = 3.5;

    /// <summary>
    /// A focus is rounded to this many decimals, so that a nucleus on a face is exactly on it.
    /// </summary>
    private const int FocusDecimals = 7;

    /// <summary>
    /// The points on each side of the nucleus in the reference rule, which measures the error in ∫ 1/r. Its
    /// own error is over a thousand times smaller.
    /// </summary>
    private const int ReferencePoints = 64;

    private readonly SpectralMesh mesh;
    private readonly Int3 element;
    private readonly ElementBounds bounds;

    /// <summary>The nuclei and their periodic images that may be near some edge.</summary>
    private readonly List<BareNucleus> nearby = [];

    public NuclearQuadrature(SpectralMesh mesh, Int3 element, IReadOnlyList<BareNucleus> nuclei)
    {
        this.mesh = mesh;
        this.element = element;
        bounds = new ElementBounds(mesh, element);
        foreach (var nucleus in nuclei)
        {
            foreach (var image in bounds.ImagesWithin(nucleus.Position, NearFraction * bounds.LongestEdge))
                nearby.Add(nucleus with { Position = image });
        }
    }

    /// <summary>The nuclei that lie in the element or on its surface.</summary>
    public IEnumerable<BareNucleus> TouchingNuclei => nearby.Where(Touches);

    /// <summary>The graded rule along an axis, or null if no nucleus is near enough to need one.</summary>
    public IntervalQuadrature? GradedRule(int axis)
    {
        double edge = bounds.Edges[axis];
        var near = nearby.FindAll(nucleus => DistanceTo(nucleus) < NearFraction * edge);
        if (near.Count == 0)
            return null;

        // There must be enough points for the square of a polynomial, and for the steepest 1s density.
        double charge = near.Max(nucleus => nucleus.Charge);
        int forPolynomials = 2 * mesh.Order + 2;
        int forCore = LeastCorePoints + (int)(CorePointsFactor * Math.Sqrt(charge * edge));
        var foci = near.Select(nucleus => Focus(nucleus, axis)).Distinct();
        return OnEdge(axis, LineRule.Graded(foci, Math.Max(forPolynomials, forCore)));
    }

    /// <summary>What the element's patch misses of ∫ −Z/r, as measured by a much finer rule.</summary>
    public double MissingCoulombIntegral(Patch patch, BareNucleus nucleus)
    {
        var rules = new IntervalQuadrature[3];
        for (int axis = 0; axis < 3; axis++)
            rules[axis] = OnEdge(axis, LineRule.Graded([Focus(nucleus, axis)], ReferencePoints));

        var reference = new Patch(mesh, element, rules, offset: 0);
        return CoulombIntegral(reference, nucleus) - CoulombIntegral(patch, nucleus);
    }

    private static double CoulombIntegral(Patch patch, BareNucleus nucleus)
    {
        double sum = 0;
        for (int point = 0; point < patch.Count; point++)
        {
            double distance = (patch.Position(point) - nucleus.Position).Length;
            sum += -nucleus.Charge * patch.Weight(point) / distance;
        }

        return sum;
    }

    private double DistanceTo(BareNucleus nucleus) => bounds.GapsFromFaces(nucleus.Position).Length;

    private bool Touches(BareNucleus nucleus)
    {
        return bounds.GapsAlongAxes(nucleus.Position).Length < TouchingFraction * bounds.LongestEdge;
    }

    /// <summary>The fraction of an edge at which it passes nearest to a nucleus.</summary>
    private double Focus(BareNucleus nucleus, int axis)
    {
        double fraction = bounds.Fractions(nucleus.Position)[axis];
        return Math.Round(Math.Clamp(fraction, 0, 1), FocusDecimals);
    }

    private IntervalQuadrature OnEdge(int axis, LineRule rule) => new(mesh.Axes[axis], element[axis], rule);
}
