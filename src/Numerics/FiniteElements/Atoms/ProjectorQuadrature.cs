using System.Runtime.Intrinsics;
using Dft.Numerics.FiniteElements.Mesh;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// Integrates a pseudopotential's projectors and local well (docs/finite-elements.md, "The method"). They
/// have far shorter waves than an orbital, and an element's own points would alias them: in aluminium, that
/// changes the stress by 0.3 GPa. So each is tabulated on a fine rule, and replaced by the polynomial that
/// has the same integrals against the element's polynomials.
/// </summary>
internal sealed class ProjectorQuadrature
{
    /// <summary>
    /// The fine rule has at most this many points along an edge. An element that would need more lies in the
    /// vacuum, where only a projector's tail reaches.
    /// </summary>
    private const int MostPoints = 36;

    /// <summary>
    /// The fine rule has this many points more than the waves and the polynomials call for.
    /// </summary>
    private const int ExtraPoints = 4;

    private readonly SpectralMesh mesh;

    /// <summary>The fine rules, by axis and interval.</summary>
    private readonly IntervalQuadrature[][] fineRules = new IntervalQuadrature[3][];

    /// <param name="mesh">The mesh.</param>
    /// <param name="wavenumber">The projectors hold no shorter wave than this.</param>
    public ProjectorQuadrature(SpectralMesh mesh, double wavenumber)
    {
        this.mesh = mesh;
        foreach (var (index, axis) in mesh.Axes.Index())
        {
            LineRule RuleOf(int interval) => FineRule(wavenumber, axis.Length(interval));
            fineRules[index] = IntervalQuadrature.ForEachInterval(axis, RuleOf);
        }
    }

    /// <summary>The patch of the same element with the fine rules.</summary>
    public Patch Refine(Patch patch)
    {
        var (x, y, z) = patch.Element;
        IntervalQuadrature[] rules = [fineRules[0][x], fineRules[1][y], fineRules[2][z]];
        return new Patch(mesh, patch.Element, rules, offset: 0);
    }

    /// <summary>The projection of some functions, times the weights, at every point of a patch.</summary>
    /// <param name="patch">The element's own patch.</param>
    /// <param name="fine">The functions at the points of the refined patch.</param>
    public AtomicFunctionTable Project(Patch patch, AtomicFunctionTable fine)
    {
        var refined = Refine(patch);
        var alongX = Projection(patch.Rules[0], refined.Rules[0]);
        var alongY = Projection(patch.Rules[1], refined.Rules[1]);
        var alongZ = Projection(patch.Rules[2], refined.Rules[2]);

        using var source = new PooledArray(refined.Count);
        using var target = new PooledArray(patch.Count);
        double[][] parts = AtomicFunctionTable.NewParts(patch.Count, fine.Count);
        for (int function = 0; function < fine.Count; function++)
        {
            // A function's value and three slopes are projected together, in the four lanes of a vector.
            Array.Clear(source.Values, 0, refined.Count);
            PackIntoLanes(fine, function, source.Values);
            LineOperator.Product(alongX, alongY, alongZ, source.Values, target.Values);
            for (int point = 0; point < patch.Count; point++)
            {
                for (int part = 0; part < parts.Length; part++)
                    parts[part][point * fine.Count + function] = target.Values[point].Re[part];
            }
        }

        int[] allPoints = [.. Enumerable.Range(0, patch.Count)];
        return fine with { Points = allPoints, Parts = parts };
    }

    private static void PackIntoLanes(AtomicFunctionTable table, int function, Complex4[] atPoints)
    {
        double[][] parts = table.Parts;
        for (int row = 0; row < table.Points.Length; row++)
        {
            int entry = row * table.Count + function;
            var lanes = Vector256.Create(parts[0][entry], parts[1][entry], parts[2][entry], parts[3][entry]);
            atPoints[table.Points[row]] = new Complex4(lanes, default);
        }
    }

    /// <summary>
    /// Gauss's rule of n points is exact to degree 2n − 1. On an edge of length h, a wave q is close to a
    /// polynomial of degree qh/2, and it is multiplied by one of the mesh's order.
    /// </summary>
    private LineRule FineRule(double wavenumber, double length)
    {
        int needed = (int)(wavenumber * length / 4 + mesh.Order / 2.0);
        return LineRule.Gauss(Math.Min(MostPoints, ExtraPoints + needed));
    }

    /// <summary>
    /// Along one axis, the matrix from a function at the fine points y to its projection at the element's own
    /// points x, times their weights: w(x) Σ φᵢ(x) φᵢ(y) w(y), for orthonormal polynomials φᵢ.
    /// </summary>
    private LineOperator Projection(IntervalQuadrature own, IntervalQuadrature fine)
    {
        var kernel = OrthonormalPolynomials(own.Rule).TransposeAndMultiply(OrthonormalPolynomials(fine.Rule));
        var weighted = kernel.MapIndexed((x, y, value) => own.Weights[x] * value * fine.Rule.Weights[y]);
        return new LineOperator(weighted);
    }

    /// <summary>
    /// The φᵢ at a rule's points, as columns. They are the Lagrange polynomials of the mesh's plain rule over
    /// the roots of its weights, which are orthonormal under that rule.
    /// </summary>
    private Matrix<double> OrthonormalPolynomials(LineRule rule)
    {
        var plain = mesh.PlainRule;
        double Entry(int point, int i) =>
            plain.Lagrange(i, rule.Points[point]).Value / Math.Sqrt(plain.Weights[i]);

        return Matrix<double>.Build.Dense(rule.Points.Length, plain.Points.Length, Entry);
    }
}
