using Dft.Numerics.Crystals;

namespace Dft.Numerics.Grids;

/// <summary>
/// The kinetic operator −½∇², as a weighted sum of one-dimensional central differences along lattice
/// directions e: ∇² = Σ w(e) ∂ₑ², where Σ w(e) e ⊗ e is the identity. A deformation changes only the weights
/// (docs/method.md, "The unit cell").
/// </summary>
internal sealed class Stencil
{
    /// <summary>
    /// An undeformed grid leaves out a direction with less than this share of the Laplacian.
    /// </summary>
    private const double NegligibleShare = 1e-8;

    /// <summary>After a deformation, a direction with less than this share gets no weight at all.</summary>
    private const double RoundingShare = 1e-13;

    /// <summary>
    /// The search for the largest energy tries this many phases along each axis. That mesh includes the
    /// corners of the Brillouin zone.
    /// </summary>
    private const int SearchPhases = 24;

    private readonly Mat3 deformation;

    /// <param name="grid">The grid.</param>
    /// <param name="order">The order of accuracy, which is twice the reach in each direction.</param>
    public Stencil(Grid grid, int order)
    {
        deformation = grid.Deformation;
        Coefficients = CentralDifference(order / 2);
        Lines = LinesOf(grid);
    }

    /// <summary>The cₘ of f″(0) ≈ Σ cₘ (f(m) − 2f(0) + f(−m)), for m from 1 to half the order.</summary>
    public ImmutableArray<double> Coefficients { get; }

    /// <summary>
    /// Enough directions for any strain. Those that the present strain does not need have no weight.
    /// </summary>
    public ImmutableArray<Line> Lines { get; }

    /// <summary>
    /// The off-diagonal entries of −½∇². Each couples a point to the two at plus and minus an offset.
    /// </summary>
    public IEnumerable<(Int3 Offset, double Value)> Arms()
    {
        foreach (var line in Lines.Where(line => line.Weight != 0))
        {
            for (int m = 1; m <= Coefficients.Length; m++)
                yield return (m * line.Direction, -line.Weight * Coefficients[m - 1] / 2);
        }
    }

    /// <summary>The eigenvalue of −½∂ₑ² for a wave that advances by a phase with each step along e.</summary>
    public double Dispersion(double phase)
    {
        double sum = 0;
        for (int m = 0; m < Coefficients.Length; m++)
            sum += Coefficients[m] * (1 - Math.Cos((m + 1) * phase));
        return sum;
    }

    /// <summary>The top of the kinetic spectrum, found by a search over a mesh of waves.</summary>
    public double LargestEnergy()
    {
        var dispersions = new double[SearchPhases];
        for (int j = 0; j < SearchPhases; j++)
            dispersions[j] = Dispersion(2 * Math.PI * j / SearchPhases);

        double KineticEnergy(Int3 wave)
        {
            double energy = 0;
            foreach (var line in Lines)
            {
                int phase = (int)((Vec3)wave).Dot(line.Direction);
                energy += line.Weight * dispersions[Int3.Wrap(phase, SearchPhases)];
            }

            return energy;
        }

        return (SearchPhases * Int3.One).Points().Max(KineticEnergy);
    }

    /// <summary>The derivative of the kinetic energy by strain.</summary>
    /// <param name="expectations">The expectation of −½∂ₑ² on each of the <see cref="Lines"/>.</param>
    public Mat3 StrainDerivative(IReadOnlyList<double> expectations)
    {
        var byInverseMetric = Mat3.Sum(Lines.Select((line, i) => expectations[i] * line.Slope));
        return -2 * byInverseMetric.Transformed(deformation.Dual);
    }

    /// <summary>
    /// The directions e, in grid steps, and their weights w(e), by Selling's decomposition. With four dual
    /// vectors b that sum to zero and meet at no acute angle, the identity is −Σ (bᵢ·bⱼ) e ⊗ e over the pairs
    /// i, j, with e along the cross product of the other two. No weight is negative, and the result has the
    /// lattice's whole symmetry: three directions for a cubic grid, four for a hexagonal one, six at most.
    /// </summary>
    public static Dictionary<Int3, double> Decompose(Mat3 steps)
    {
        Vec3[] dual = LatticeReduction.Superbase(LatticeReduction.ObtuseBasis(steps.Dual));
        var weights = new Dictionary<Int3, double>();
        foreach (var pair in LatticeReduction.Pairs)
        {
            var cartesian = steps.Determinant * dual[pair.K].Cross(dual[pair.L]);
            Int3 direction = (cartesian * steps.Inverse).Round();
            double weight = -dual[pair.I].Dot(dual[pair.J]);
            if (weight * cartesian.LengthSquared > NegligibleShare)
                weights.Add(direction.IsForward ? direction : -direction, weight);
        }

        return weights;
    }

    /// <summary>With n the reach, cₘ = 2 (−1)ᵐ⁺¹ (n!)² / (m² (n − m)! (n + m)!).</summary>
    private static ImmutableArray<double> CentralDifference(int reach)
    {
        var coefficients = new double[reach];
        for (int m = 1; m <= reach; m++)
        {
            double coefficient = -2.0 / (m * m);
            for (int j = 1; j <= m; j++)
                coefficient = -coefficient * (reach - j + 1) / (reach + j);
            coefficients[m - 1] = coefficient;
        }

        return [.. coefficients];
    }

    /// <summary>
    /// In the reference cell's coordinates, the weights must give Σ w(e) e ⊗ e = C⁻¹, the inverse of the
    /// right Cauchy-Green tensor. So they are linear in C⁻¹.
    /// </summary>
    private static ImmutableArray<Line> LinesOf(Grid grid)
    {
        var steps = grid.ReferenceSteps;
        var unstrainedWeights = Decompose(steps);
        var response = StencilStrainResponse.Of(steps, unstrainedWeights.Keys);
        var inverseMetricChange = (grid.Deformation * grid.Deformation.Transpose).Inverse - Mat3.Identity;

        var lines = new List<Line>();
        foreach (var (direction, slope) in response.Directions.Zip(response.Slopes))
        {
            double weight =
                unstrainedWeights.GetValueOrDefault(direction) + slope.Contract(inverseMetricChange);
            double share = Math.Abs(weight) * (direction * steps).LengthSquared;
            lines.Add(new Line(direction, share < RoundingShare ? 0 : weight, slope));
        }

        return [.. lines];
    }

    /// <summary>One direction along which the stencil takes a central difference.</summary>
    /// <param name="Direction">e, in grid steps.</param>
    /// <param name="Weight">w(e).</param>
    /// <param name="Slope">The weight's derivative by the inverse of the right Cauchy-Green tensor.</param>
    internal readonly record struct Line(Int3 Direction, double Weight, Mat3 Slope);
}
