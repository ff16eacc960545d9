using System.Numerics;
using System.Runtime.CompilerServices;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// Integrals against the mesh's modes and against the enrichments χ, at one k-point. The enrichments are the
/// free atoms' orbitals as they come (the paper, §4.4), so they are not orthogonal to the modes.
/// <see cref="OrbitalBasis"/> makes an orthonormal basis of the two.
/// </summary>
/// <param name="functions">The enrichments.</param>
/// <param name="k">The Cartesian k-point.</param>
internal sealed class EnrichedElements(AtomicFunctions functions, Vec3 k)
{
    private readonly MeshQuadrature quadrature = functions.Quadrature;
    private readonly SpectralMesh mesh = functions.Quadrature.Mesh;

    public BlochSums Enrichments { get; } = new(functions, k);

    /// <summary>The number of enrichments, rounded up to whole blocks.</summary>
    public int PaddedCount => Complex4.Count * OrbitalAlgebra.BlocksFor(functions.Count);

    /// <summary>The overlaps of some combinations of the enrichments, one to a column.</summary>
    public MatrixElements Overlaps(Matrix<Complex> combinations) =>
        ElementsOf(MultiplyByWeights, withSlopes: false, combinations);

    /// <summary>The kinetic matrix elements of some combinations of the enrichments.</summary>
    public MatrixElements Kinetic(Matrix<Complex> combinations) =>
        ElementsOf(ApplyKinetic, withSlopes: true, combinations);

    /// <summary>Applies an operator to four orbitals, and integrates the result.</summary>
    /// <param name="orbitals">The orbitals.</param>
    /// <param name="withSlopes">Whether the operator involves slopes.</param>
    /// <param name="apply">Applies it in place on one patch, quadrature weights included.</param>
    /// <param name="againstModes">Receives the integrals against the modes.</param>
    /// <returns>The integrals against the enrichments.</returns>
    public Complex4[] Integrate(
        RealSpaceOrbitals orbitals,
        bool withSlopes,
        Action<Patch, PatchField> apply,
        Complex4[] againstModes
    )
    {
        using var againstNodes = PooledArray.Zeroed(mesh.NodeCount);
        void AddPatch(Patch patch, PatchField field, Complex4[] againstEnrichments)
        {
            orbitals.Evaluate(patch, field);
            apply(patch, field);
            Enrichments.Integrate(patch, field, againstEnrichments);
            patch.Integrate(field, againstNodes.Values);
        }

        Complex4[][] bySlab = quadrature.Sweep(withSlopes, () => new Complex4[PaddedCount], AddPatch);
        mesh.Analyse(againstNodes.Values, againstModes);
        return Complex4.Sum(bySlab);
    }

    private MatrixElements ElementsOf(
        Action<Patch, PatchField> apply,
        bool withSlopes,
        Matrix<Complex> combinations
    )
    {
        int blocks = OrbitalAlgebra.BlocksFor(combinations.ColumnCount);
        List<Complex4[]> withModes = OrbitalAlgebra.ZeroBlocks(blocks, mesh.Size);
        List<Complex4[]> withEnrichments = [];
        for (int block = 0; block < blocks; block++)
        {
            var noPolynomial = PooledArray.Zeroed(mesh.NodeCount);
            Complex4[] coefficients = OrbitalAlgebra.Block(combinations, block);
            using var orbitals = new RealSpaceOrbitals(noPolynomial, Enrichments, coefficients);
            withEnrichments.Add(Integrate(orbitals, withSlopes, apply, withModes[block]));
        }

        return new MatrixElements(withModes, OrbitalAlgebra.ToMatrix(withEnrichments));
    }

    private void MultiplyByWeights(Patch patch, PatchField field)
    {
        for (int i = 0; i < patch.Count; i++)
            field.Value[i] = quadrature.Weights[patch.Offset + i] * field.Value[i];
    }

    /// <summary>
    /// The weak form of ½ |∇ + ik|². With Dₐ = ∂ₐ + ikₐ along the mesh's axes and the metric g, the slopes
    /// become Pᵃ = ½ gᵃᵇ Dᵦu and the values −ikₐPᵃ, times the quadrature weights.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyKinetic(Patch patch, PatchField field)
    {
        Vec3 kAlongAxes = k * mesh.Directions.Transpose;
        Mat3 metric = mesh.Metric;
        Complex4[][] slopes = field.Slope;
        for (int i = 0; i < patch.Count; i++)
        {
            Complex4 u = field.Value[i];
            double halfWeight = quadrature.Weights[patch.Offset + i] / 2;
            Complex4 x = halfWeight * slopes[0][i].PlusI(kAlongAxes.X * u);
            Complex4 y = halfWeight * slopes[1][i].PlusI(kAlongAxes.Y * u);
            Complex4 z = halfWeight * slopes[2][i].PlusI(kAlongAxes.Z * u);
            for (int axis = 0; axis < 3; axis++)
                slopes[axis][i] = metric[axis].Contract(x, y, z);

            Complex4 kDotP = kAlongAxes.Contract(slopes[0][i], slopes[1][i], slopes[2][i]);
            field.Value[i] = default(Complex4).MinusI(kDotP);
        }
    }

    /// <summary>An operator's matrix elements, with a column for each combination of enrichments.</summary>
    /// <param name="WithModes">The rows of the modes, as blocks.</param>
    /// <param name="WithEnrichments">The rows of the enrichments.</param>
    public readonly record struct MatrixElements(List<Complex4[]> WithModes, Matrix<Complex> WithEnrichments);
}
