using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Mesh;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// The Kohn-Sham equations of a spherical atom, on spectral elements that grow geometrically from the
/// nucleus. With P = rR, they are −½P″ + (l(l + 1)/2r² − Z/r + V) P = εP.
/// <para>
/// The screening is what the electrons add to the nucleus's potential, as one array. Its first half is V at
/// each point. Its second half is the flux ∂e/∂ρ′ of a gradient functional, where e is the energy per volume
/// of exchange and correlation. The flux adds ∫ flux · ρ′ d³r to the potential energy.
/// </para>
/// </summary>
internal sealed class RadialEquations
{
    private const int Order = 9;
    private const int Intervals = 10;

    /// <summary>The orbitals vanish at this radius, in bohr.</summary>
    private const double Wall = 24;

    /// <summary>The intervals are equal in ln(1 + r/a), where a is this many bohr divided by Z.</summary>
    private const double InnerLength = 0.35;

    /// <summary>The c of the fit (1 + c ∛Z r)⁻² to the Thomas-Fermi atom's screening function.</summary>
    private const double ThomasFermiCoefficient = 0.6057;

    /// <summary>Residuals are weighted by exp(−r/a), where a is this many bohr.</summary>
    private const double ResidualRange = 3;

    /// <summary>R = P/r is taken at this radius in place of zero.</summary>
    private const double LeastRadius = 1e-9;

    private readonly int charge;
    private readonly Functional functional;
    private readonly MeshAxis axis;

    /// <summary>
    /// The points at which the screening is held: each interval's own nodes, except the nucleus and the wall.
    /// A node that two intervals share comes twice, since a slope differs on its two sides.
    /// </summary>
    private readonly RadialPoint[] points;

    public RadialEquations(int charge, Functional functional)
    {
        this.charge = charge;
        this.functional = functional;

        double innerLength = InnerLength / charge;
        var breaks = new double[Intervals + 1];
        for (int i = 0; i <= Intervals; i++)
            breaks[i] = innerLength * (Math.Pow(1 + Wall / innerLength, (double)i / Intervals) - 1);

        axis = new MeshAxis(breaks, Order, periodic: false, LineRule.Lobatto(Order));
        points = [.. Enumerable.Range(0, Intervals).SelectMany(PointsOf)];
    }

    /// <summary>A first guess at the screening: a fit to Thomas and Fermi's, for Z − 1 electrons.</summary>
    public double[] InitialScreening()
    {
        var screening = new double[2 * points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            double r = points[i].Radius;
            double unscreenedFraction = Math.Pow(1 + ThomasFermiCoefficient * Math.Cbrt(charge) * r, -2);
            screening[i] = (charge - 1) * (1 - unscreenedFraction) / r;
        }

        return screening;
    }

    /// <summary>
    /// The factor on each entry of the screening when it is mixed or its residual measured.
    /// </summary>
    public double[] MixingWeights()
    {
        static double WeightOf(RadialPoint point) =>
            Math.Sqrt(point.Weight) * Math.Exp(-point.Radius / ResidualRange);

        double[] weights = Array.ConvertAll(points, WeightOf);
        return [.. weights, .. weights];
    }

    /// <summary>The levels of one l, ascending, and each one's P at the nodes as a column.</summary>
    public (double[] Levels, Matrix<double> Orbitals) Solve(int l, double[] screening)
    {
        var hamiltonian = axis.Stiffness / 2;
        for (int i = 0; i < points.Length; i++)
        {
            var (node, r, weight, slopes) = points[i];
            double centrifugal = l * (l + 1) / (2 * r * r);
            double potential = centrifugal - charge / r + screening[i];

            // The flux multiplies ρ′, and one electron has 4πr²ρ′ = 2PP′ − 2P²/r.
            double weightedFlux = weight * screening[points.Length + i];
            hamiltonian[node, node] += weight * potential - 2 * weightedFlux / r;
            foreach (var (other, slope) in slopes)
            {
                hamiltonian[node, other] += weightedFlux * slope;
                hamiltonian[other, node] += weightedFlux * slope;
            }
        }

        // P is zero at the first node and at the last, so they are left out and then put back.
        int freeNodes = axis.Nodes - 2;
        var freeHamiltonian = hamiltonian.SubMatrix(1, freeNodes, 1, freeNodes);
        var freeMass = axis.Mass.SubMatrix(1, freeNodes, 1, freeNodes);
        var (levels, vectors) = DenseAlgebra.Eigenpairs(freeHamiltonian, freeMass);
        var zeros = Vector<double>.Build.Dense(freeNodes);
        return (levels, vectors.InsertRow(freeNodes, zeros).InsertRow(0, zeros));
    }

    /// <summary>
    /// The screening that some states make, and their total energy
    /// Σ electrons · ε + ∫ (e + ½ρV_Hartree − ρV − flux · ρ′) d³r.
    /// </summary>
    /// <param name="states">The occupied states.</param>
    /// <param name="input">
    /// The screening in which they were found, which has the V and the flux above.
    /// </param>
    public (double[] Screening, double Energy) ScreeningOf(State[] states, double[] input)
    {
        var radialDensity = RadialDensity(states);
        var hartreeTimesRadius = SolvePoisson(radialDensity);

        var output = new double[input.Length];
        double energy = states.Sum(state => state.Electrons * state.Level);
        for (int i = 0; i < points.Length; i++)
        {
            var (node, r, weight, _) = points[i];
            int fluxIndex = points.Length + i;
            double area = 4 * Math.PI * r * r;
            double density = radialDensity[node] / area;
            double gradient = AreaTimesDensitySlope(states, points[i]) / area;

            // At the wall rV is Z, and not zero. The solution rV = Zr / Wall of (rV)″ = 0 makes that up.
            double hartree = hartreeTimesRadius[node] / r + charge / Wall;
            var (exchangeCorrelation, byDensity, byGradient) = functional.At(density, gradient * gradient);
            output[i] = hartree + byDensity;
            output[fluxIndex] = 2 * byGradient * gradient;

            double densityTerms = exchangeCorrelation + density * (hartree / 2 - input[i]);
            energy += weight * area * (densityTerms - gradient * input[fluxIndex]);
        }

        return (output, energy);
    }

    /// <summary>A state's R = P/r.</summary>
    public RadialFunction RadialPart(State state)
    {
        double ValueAt(double radius)
        {
            double r = Math.Max(radius, LeastRadius);
            return (axis.Interpolation([r]) * state.P)[0] / r;
        }

        return new RadialFunction(Wall, ValueAt);
    }

    /// <summary>4πr²ρ = Σ electrons · P², at the nodes.</summary>
    private static Vector<double> RadialDensity(State[] states)
    {
        var terms = states.Select(state => state.Electrons * state.P.PointwisePower(2));
        return terms.Aggregate((sum, term) => sum + term);
    }

    /// <summary>4πr²ρ′ = Σ 2 electrons · P (P′ − P/r), at a point.</summary>
    private static double AreaTimesDensitySlope(State[] states, RadialPoint point)
    {
        double sum = 0;
        foreach (var state in states)
        {
            double value = state.P[point.Node];
            double slope = point.Slopes.Sum(term => term.Slope * state.P[term.Node]);
            sum += 2 * state.Electrons * value * (slope - value / point.Radius);
        }

        return sum;
    }

    /// <summary>Solves (rV)″ = −4πrρ on the axis's modes, for the rV that is zero at both ends.</summary>
    private Vector<double> SolvePoisson(Vector<double> radialDensity)
    {
        var source = radialDensity.MapIndexed((node, value) => node == 0 ? 0 : value / axis.Position(node));
        var sourceModes = axis.ToModes.Matrix * axis.Mass * source;
        var solutionModes = sourceModes.MapIndexed((mode, value) => value / axis.Eigenvalues[mode]);
        return axis.ToNodes.Matrix * solutionModes;
    }

    private IEnumerable<RadialPoint> PointsOf(int interval)
    {
        double length = axis.Length(interval);
        var reference = axis.Reference;
        for (int local = 0; local <= Order; local++)
        {
            int node = axis.Node(interval, local);
            if (node == 0 || node == axis.Nodes - 1)
                continue;

            var slopes = new NodeSlope[Order + 1];
            for (int other = 0; other <= Order; other++)
            {
                double slope = reference.Lagrange(other, reference.Points[local]).Slope / length;
                slopes[other] = new NodeSlope(axis.Node(interval, other), slope);
            }

            yield return new RadialPoint(
                node,
                axis.Position(node),
                length * reference.Weights[local],
                slopes
            );
        }
    }

    /// <summary>A solution: the electrons in its shell, its level ε, and P at the nodes.</summary>
    public sealed record State(double Electrons, double Level, Vector<double> P);

    /// <summary>A node of one interval, with the slopes there of all that interval's polynomials.</summary>
    private sealed record RadialPoint(int Node, double Radius, double Weight, NodeSlope[] Slopes);

    /// <summary>The slope of the polynomial that belongs to a node.</summary>
    private readonly record struct NodeSlope(int Node, double Slope);
}
