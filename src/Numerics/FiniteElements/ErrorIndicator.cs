using System.Runtime.Intrinsics;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// Estimates the error in the energy from each slab of elements, which is one interval of one axis. It guides
/// the mesh's refinement (the paper, §4.2; docs/finite-elements.md, "How accuracy chooses the mesh").
/// </summary>
/// <remarks>
/// To leading order the error is the kinetic energy in the Legendre polynomials that the elements lack. The
/// orbitals' slopes across the slab are expanded in the polynomials that the elements have, and the decay of
/// the terms is continued. A low order has too few terms for that. Its first missing term is then found from
/// how the last one differs between neighbouring slabs.
/// </remarks>
internal static class ErrorIndicator
{
    /// <summary>Two degrees are taken to hold at most this share of the energy in the two before.</summary>
    private const double SlowestDecay = 0.3;

    /// <summary>The least order that has enough terms to show a decay.</summary>
    private const int LeastOrderWithDecay = 4;

    /// <summary>The error from each interval of the first axis, then of the second and the third.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="bands">The orbitals.</param>
    /// <param name="hartree">The Hartree potential at the nodes.</param>
    public static ImmutableArray<double> Of(SpectralMesh mesh, MeshBands bands, Complex4[] hartree)
    {
        bool showsDecay = mesh.Order >= LeastOrderWithDecay;
        Matrix<double> ExpansionOf(MeshAxis axis) =>
            showsDecay ? LegendreCoefficients(axis) : FirstMissingCoefficients(axis);
        Matrix<double>[] expansions = [.. mesh.Axes.Select(ExpansionOf)];

        int termsPerInterval = expansions[0].RowCount / mesh.Elements.X;
        var ofOrbitals = OrbitalTerms(mesh, expansions, bands).Chunk(termsPerInterval);
        var ofPotential = PotentialTerms(mesh, expansions, hartree).Chunk(termsPerInterval);

        // The field's energy is |∇φ|²/8π, where an orbital's is |∇ψ|²/2. Its error has the other sign, and is
        // added in size.
        static double Error(double[] orbitalTerms, double[] potentialTerms) =>
            MissingEnergy(orbitalTerms) + MissingEnergy(potentialTerms) / (4 * Math.PI);
        return [.. ofOrbitals.Zip(ofPotential, Error)];
    }

    /// <summary>The kinetic energy of all the electrons in each term of each interval.</summary>
    private static double[] OrbitalTerms(SpectralMesh mesh, Matrix<double>[] expansions, MeshBands bands)
    {
        var fromModes = new LineOperator[3];
        for (int axis = 0; axis < 3; axis++)
            fromModes[axis] = new LineOperator(expansions[axis] * mesh.Axes[axis].ToNodes.Matrix);

        // Only the polynomial part of an orbital counts, and not its enrichments.
        double[] TermsOfBlock(int k, Complex4[] block)
        {
            using var modes = new PooledArray(mesh.Size);
            bands.Basis(k).Separate(block, modes.Values);
            return EnergyByTerm(mesh, fromModes, mesh.Modes, modes.Values);
        }

        double[] TermsAt(int k) =>
            Sum(bands.Paired(k, bands.Occupied(k)).Select(block => TermsOfBlock(k, block)));
        return Sum(Threads.Map(bands.Count, TermsAt));
    }

    /// <summary>
    /// ½ ∫ |∇φ|² in each term of each interval. The potential φ does not vanish on a molecule's surface, as
    /// the modes do. So it stays on the nodes, which a square root of the mass matrix makes orthonormal.
    /// </summary>
    private static double[] PotentialTerms(SpectralMesh mesh, Matrix<double>[] expansions, Complex4[] nodal)
    {
        var toOrthonormal = new LineOperator[3];
        var fromOrthonormal = new LineOperator[3];
        for (int axis = 0; axis < 3; axis++)
        {
            Matrix<double> rootOfMass = mesh.Axes[axis].Mass.Cholesky().Factor.Transpose();
            toOrthonormal[axis] = new LineOperator(rootOfMass);
            fromOrthonormal[axis] = new LineOperator(expansions[axis] * rootOfMass.Inverse());
        }

        var coefficients = new Complex4[mesh.NodeCount];
        LineOperator.Product(toOrthonormal[0], toOrthonormal[1], toOrthonormal[2], nodal, coefficients);
        return EnergyByTerm(mesh, fromOrthonormal, mesh.Nodes, coefficients);
    }

    private static double[] Sum(IEnumerable<double[]> lists) =>
        lists.Aggregate((sum, list) => Fields.Add(sum, list));

    /// <summary>The kinetic energy of four functions in each term of each interval, axis by axis.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="expansions">For each axis, the matrix from the coefficients to the terms.</param>
    /// <param name="shape">The number of coefficients along each axis.</param>
    /// <param name="coefficients">The functions, in an orthonormal basis.</param>
    private static double[] EnergyByTerm(
        SpectralMesh mesh,
        LineOperator[] expansions,
        Int3 shape,
        Complex4[] coefficients
    )
    {
        double[] EnergiesAlong(int axis)
        {
            LineOperator expansion = expansions[axis];
            var expandedShape = Int3.Of(other => other == axis ? expansion.Rows : shape[other]);
            using var expanded = new PooledArray((int)expandedShape.Product);
            expansion.Along(axis, shape, coefficients, expanded.Values);

            var energies = new double[expansion.Rows];
            for (int i = 0; i < expandedShape.Product; i++)
            {
                int term = expandedShape.PointAt(i)[axis];
                energies[term] += Vector256.Sum(expanded.Values[i].MagnitudeSquared);
            }

            return Fields.Scale(energies, mesh.Metric[axis][axis]);
        }

        return [.. EnergiesAlong(0), .. EnergiesAlong(1), .. EnergiesAlong(2)];
    }

    /// <summary>The energy that one interval lacks, from the energy in each of its terms.</summary>
    private static double MissingEnergy(double[] terms)
    {
        // At a low order, the terms are two estimates of the missing energy itself.
        if (terms.Length < LeastOrderWithDecay)
            return terms.Average();

        // Degrees go in pairs, since symmetry may leave every other one empty.
        double lastPair = terms[^1] + terms[^2];
        double pairBefore = terms[^3] + terms[^4];
        double decay = Math.Min(SlowestDecay, lastPair / (pairBefore + double.Epsilon));
        return lastPair * decay;
    }

    /// <summary>
    /// The matrix from an axis's nodal values to the Legendre coefficients of the slope in each interval.
    /// They are scaled so that their squares are kinetic energies.
    /// </summary>
    private static Matrix<double> LegendreCoefficients(MeshAxis axis)
    {
        var rule = LineRule.Gauss(axis.Order);

        // On the unit interval: a Legendre polynomial, times the slope of one node's polynomial.
        double Overlap(int degree, int node)
        {
            double Integrand(double x) =>
                LineRule.Legendre(degree, 2 * x - 1).Value * axis.Reference.Lagrange(node, x).Slope;
            return rule.Integrate(Integrand, 0, 1);
        }

        var matrix = Matrix<double>.Build.Dense(axis.Intervals * axis.Order, axis.Nodes);
        for (int interval = 0; interval < axis.Intervals; interval++)
        {
            for (int degree = 0; degree < axis.Order; degree++)
            {
                int row = interval * axis.Order + degree;
                double scale = Math.Sqrt((degree + 0.5) * axis.Measure / axis.Length(interval));
                for (int node = 0; node <= axis.Order; node++)
                    matrix[row, axis.Node(interval, node)] += scale * Overlap(degree, node);
            }
        }

        return matrix;
    }

    /// <summary>
    /// The matrix from an axis's nodal values to two estimates of each interval's first missing coefficient,
    /// one from each neighbour. At order p, the last coefficient goes as the p-th derivative. The missing one
    /// goes as the next derivative, which is found as a difference between the neighbours.
    /// </summary>
    private static Matrix<double> FirstMissingCoefficients(MeshAxis axis)
    {
        Matrix<double> coefficients = LegendreCoefficients(axis);
        int p = axis.Order;
        Vector<double> HighestDerivative(int interval) =>
            coefficients.Row(interval * p + p - 1) / Math.Pow(axis.Length(interval), p - 0.5);

        Vector<double> Estimate(int interval, int side)
        {
            int neighbour = Neighbour(axis, interval, side);
            Vector<double> difference = HighestDerivative(neighbour) - HighestDerivative(interval);
            double length = axis.Length(interval);
            double bothLengths = axis.Length(neighbour) + length;
            return difference * Math.Pow(length, p + 0.5) / (bothLengths * Math.Sqrt(4 * p * p - 1));
        }

        List<Vector<double>> rows = [];
        for (int interval = 0; interval < axis.Intervals; interval++)
        {
            rows.Add(Estimate(interval, side: -1));
            rows.Add(Estimate(interval, side: 1));
        }

        return Matrix<double>.Build.DenseOfRowVectors(rows);
    }

    /// <summary>The interval on one side; at the end of a molecule's axis, that on the other side.</summary>
    private static int Neighbour(MeshAxis axis, int interval, int side)
    {
        bool exists = axis.Periodic || (interval + side >= 0 && interval + side < axis.Intervals);
        return Int3.Wrap(exists ? interval + side : interval - side, axis.Intervals);
    }
}
