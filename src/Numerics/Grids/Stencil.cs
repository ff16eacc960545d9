using Dft.Numerics.Crystals;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Grids;

/// <summary>
/// The kinetic operator −½∇² as a weighted sum of one-dimensional central differences along lattice directions e:
/// ∇² = Σ w(e) ∂ₑ², where Σ w(e) e ⊗ e is the identity. A deformation changes only the weights.
/// </summary>
internal sealed class Stencil
{
    /// <summary>A direction with less than this share of the Laplacian is left out.</summary>
    private const double Negligible = 1e-8;

    private readonly Mat3 deformation;

    public Stencil(Grid grid, int order)
    {
        deformation = grid.Deformation;
        int reach = order / 2;
        Coefficients = [.. Enumerable.Range(1, reach).Select(m =>
            Enumerable.Range(1, m).Aggregate(-2.0 / (m * m), (c, j) => -c * (reach - j + 1) / (reach + j)))];

        var steps = grid.ReferenceSteps;
        var unstrained = Decompose(steps);
        var (directions, slopes) = StrainResponse(steps, [.. unstrained.Keys]);
        var metricChange = (deformation * deformation.Transpose).Inverse - Mat3.Identity;
        Lines = [.. directions.Select((direction, d) =>
        {
            double weight = unstrained.GetValueOrDefault(direction) + slopes[d].Contract(metricChange);
            return new Line(direction, Math.Abs(weight) * (direction * steps).LengthSquared < 1e-13 ? 0 : weight, slopes[d]);
        })];
    }

    /// <summary>f″(0) ≈ Σ cₘ (f(m) − 2f(0) + f(−m)), for m from 1 to half the order.</summary>
    public ImmutableArray<double> Coefficients { get; }

    /// <summary>Enough directions for any strain. Those that the present one does not need have no weight.</summary>
    public ImmutableArray<Line> Lines { get; }

    /// <summary>The off-diagonal entries: each couples a point to the two at plus and minus an offset.</summary>
    public IEnumerable<(Int3 Offset, double Value)> Arms() =>
        Lines.Where(line => line.Weight != 0).SelectMany(line => Coefficients.Select((c, m) => ((m + 1) * line.Direction, -line.Weight * c / 2)));

    /// <summary>What −½∂ₑ² gives for a wave that advances by a phase with each step along e.</summary>
    public double Dispersion(double phase)
    {
        double sum = 0;
        for (int m = 0; m < Coefficients.Length; m++) sum += Coefficients[m] * (1 - Math.Cos((m + 1) * phase));
        return sum;
    }

    /// <summary>The top of the kinetic spectrum, by a search over a mesh of phases that holds the zone's corners.</summary>
    public double LargestEnergy()
    {
        const int Mesh = 24;
        double[] table = [.. Enumerable.Range(0, Mesh).Select(j => Dispersion(2 * Math.PI * j / Mesh))];
        return (Mesh * Int3.One).Points().Max(m => Lines.Sum(line => line.Weight * table[Int3.Wrap((int)((Vec3)m).Dot(line.Direction), Mesh)]));
    }

    /// <summary>The derivative of the kinetic energy by strain, from the expectation of −½∂ₑ² on each line.</summary>
    public Mat3 StrainDerivative(IReadOnlyList<double> expectations) =>
        -2 * Mat3.Sum(Lines.Select((line, d) => expectations[d] * line.Slope)).Transformed(deformation.Dual);

    /// <summary>
    /// Selling's decomposition. With four dual vectors that sum to zero and meet at no acute angle, the identity is
    /// −Σ (bᵢ·bⱼ) e ⊗ e, with e along bₖ × bₗ. No weight is negative, and the result has the lattice's whole symmetry:
    /// three directions for a cubic grid, four for a hexagonal one, six at most.
    /// </summary>
    public static Dictionary<Int3, double> Decompose(Mat3 steps)
    {
        var dual = Lattice.Obtuse(steps.Dual);
        Vec3[] b = [dual.A, dual.B, dual.C, -(dual.A + dual.B + dual.C)];
        return (from p in Lattice.Pairs
                let vector = steps.Determinant * b[p.K].Cross(b[p.L])
                let direction = (vector * steps.Inverse).Round()
                let weight = -b[p.I].Dot(b[p.J])
                where weight * vector.LengthSquared > Negligible
                select (direction.IsForward ? direction : -direction, weight)).ToDictionary();
    }

    /// <summary>
    /// How the weights answer a change of metric. The unstrained directions take what they can, and whole shells of the
    /// next shortest take the rest by least squares, so that a strain breaks no symmetry that it has itself.
    /// </summary>
    private static (List<Int3> Directions, Mat3[] Slopes) StrainResponse(Mat3 steps, List<Int3> directions)
    {
        (Matrix<double> Dyads, Matrix<double> Fit, int Rank) LeastSquares()
        {
            var dyads = DenseAlgebra.Rows(directions.Select(e => (e * steps).Outer(e * steps)));
            var (inverse, rank) = DenseAlgebra.InvertGram(dyads.TransposeThisAndMultiply(dyads));
            return (dyads, dyads * inverse, rank);
        }

        var own = LeastSquares();
        var all = own;
        var lattice = new Lattice(steps);
        while (all.Rank < 6)
        {
            Int3[] rest = [.. lattice.ShortestByParity.SelectMany(vectors => vectors).Where(e => e.IsForward).Except(directions)];
            directions.AddRange(rest.Where(e => lattice.Length(e) < rest.Min(lattice.Length) * (1 + Lattice.Tolerance)));
            all = LeastSquares();
        }

        var slopes = all.Fit * (Matrix<double>.Build.DenseIdentity(6) - own.Dyads.TransposeThisAndMultiply(own.Fit));
        for (int d = 0; d < own.Fit.RowCount; d++) slopes.SetRow(d, slopes.Row(d) + own.Fit.Row(d));
        return (directions, [.. slopes.EnumerateRows().Select(row => Mat3.FromMandel(row.ToArray()))]);
    }

    /// <param name="Direction">e, in grid steps.</param>
    /// <param name="Weight">w(e).</param>
    /// <param name="Slope">The derivative of the weight by the inverse of the right Cauchy-Green tensor.</param>
    internal readonly record struct Line(Int3 Direction, double Weight, Mat3 Slope);
}
