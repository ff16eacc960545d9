using System.Numerics;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// The orthonormal basis at one k-point: first the mesh's modes, and then what the enrichments add to them
/// (the paper, §4.4; docs/finite-elements.md, "The method").
/// </summary>
/// <remarks>
/// Let B be the projection of the enrichments χ on the modes. The added functions are (χ − B) W, where the
/// matrix W makes them orthonormal and their kinetic energy diagonal. They are called the complement, since
/// they span the orthogonal complement of the modes.
/// </remarks>
internal sealed class OrbitalBasis
{
    /// <summary>
    /// A combination of enrichments with a smaller squared norm than this outside the mesh's space is
    /// rounding noise, and is dropped.
    /// </summary>
    private const double LeastSquaredNorm = 1e-10;

    private readonly SpectralMesh mesh;
    private readonly EnrichedElements elements;

    /// <summary>Null if the enrichments add nothing to the modes.</summary>
    private readonly Complement? complement;

    /// <param name="functions">The enrichments, of which there may be none.</param>
    /// <param name="k">The Cartesian k-point.</param>
    public OrbitalBasis(AtomicFunctions functions, Vec3 k)
    {
        K = k;
        Quadrature = functions.Quadrature;
        mesh = Quadrature.Mesh;
        elements = new EnrichedElements(functions, k);

        double[] kineticOfModes = mesh.Kinetic(k);
        complement = functions.Count == 0 ? null : Orthogonalise(kineticOfModes);
        Kinetic = complement is null ? kineticOfModes : [.. kineticOfModes, .. complement.Kinetic];
    }

    /// <summary>The Cartesian k-point.</summary>
    public Vec3 K { get; }

    /// <summary>At k = 0 the basis and the Hamiltonian are real.</summary>
    public bool IsReal => K == default;

    /// <summary>The kinetic energy of each basis function.</summary>
    public double[] Kinetic { get; }

    public int Size => Kinetic.Length;

    public MeshQuadrature Quadrature { get; }

    /// <summary>Some of the free atoms' orbitals, as blocks of coefficients in this basis.</summary>
    public List<Complex4[]> AtomicOrbitals(Func<Multiplet, bool> isChosen)
    {
        ImmutableArray<Multiplet> multiplets = elements.Enrichments.Functions.Functions;
        int[] chosen = [.. Enumerable.Range(0, multiplets.Length).Where(i => isChosen(multiplets[i]))];
        if (chosen.Length == 0)
            return [];

        var selection = Matrix<Complex>.Build.Dense(elements.PaddedCount, chosen.Length);
        for (int column = 0; column < chosen.Length; column++)
            selection[chosen[column], column] = 1;
        var overlaps = elements.Overlaps(selection);

        List<Complex4[]> blocks = [];
        for (int b = 0; b < overlaps.WithModes.Count; b++)
        {
            Complex4[] block = overlaps.WithModes[b];
            Array.Resize(ref block, Size);
            CompleteIntegrals(OrbitalAlgebra.Block(overlaps.WithEnrichments, b), block);
            blocks.Add(block);
        }

        return blocks;
    }

    /// <summary>Separates four orbitals into polynomials and multiples of the enrichments χ.</summary>
    /// <param name="x">The orbitals' coefficients in this basis.</param>
    /// <param name="modes">Receives the polynomials, as coefficients of the modes.</param>
    /// <returns>The coefficients of the χ.</returns>
    public Complex4[] Separate(Complex4[] x, Complex4[] modes)
    {
        Array.Copy(x, modes, mesh.Size);
        if (complement is null)
            return new Complex4[elements.PaddedCount];

        Matrix<Complex> coefficients = complement.Transform * ComplementRows(x);
        OrbitalAlgebra.Add(complement.Projections, -coefficients, [modes]);
        return OrbitalAlgebra.Block(coefficients, 0);
    }

    /// <summary>Four orbitals in real space, from their coefficients in this basis.</summary>
    public RealSpaceOrbitals Expand(Complex4[] x)
    {
        var nodal = new PooledArray(mesh.NodeCount);
        Complex4[] coefficients = Separate(x, nodal.Values);
        mesh.Synthesise(nodal.Values, nodal.Values);
        return new RealSpaceOrbitals(nodal, elements.Enrichments, coefficients);
    }

    /// <summary>Applies an operator to four orbitals, and integrates the result against this basis.</summary>
    /// <param name="orbitals">The orbitals.</param>
    /// <param name="withSlopes">Whether the operator involves slopes.</param>
    /// <param name="apply">Applies it in place on one patch, quadrature weights included.</param>
    /// <param name="result">Receives the integrals.</param>
    public void Integrate(
        RealSpaceOrbitals orbitals,
        bool withSlopes,
        Action<Patch, PatchField> apply,
        Complex4[] result
    )
    {
        Complex4[] againstEnrichments = elements.Integrate(orbitals, withSlopes, apply, result);
        CompleteIntegrals(againstEnrichments, result);
    }

    /// <summary>Applies the part of the kinetic energy that is off the diagonal to x, and adds it.</summary>
    public void AddKineticCoupling(Complex4[] x, Complex4[] result)
    {
        mesh.AddKineticCoupling(K, x, result);
        if (complement is null)
            return;

        OrbitalAlgebra.Add(complement.Coupling, complement.Transform * ComplementRows(x), [result]);
        Complex4[] fromModes = complement.FromEnrichments(OrbitalAlgebra.Overlaps(complement.Coupling, [x]));
        for (int i = 0; i < fromModes.Length; i++)
            result[mesh.Size + i] += fromModes[i];
    }

    /// <summary>The eigenpairs of a Hermitian matrix, ascending. At k = 0 the vectors are real.</summary>
    public (double[] Levels, Matrix<Complex> Vectors) Eigenpairs(Matrix<Complex> matrix)
    {
        if (!IsReal)
            return DenseAlgebra.Eigenpairs(matrix, Matrix<Complex>.Build.DenseIdentity(matrix.RowCount));

        var identity = Matrix<double>.Build.DenseIdentity(matrix.RowCount);
        var (levels, vectors) = DenseAlgebra.Eigenpairs(matrix.Real(), identity);
        return (levels, vectors.ToComplex());
    }

    private Complement? Orthogonalise(double[] kineticOfModes)
    {
        var eachEnrichment = Matrix<Complex>.Build.DenseIdentity(elements.PaddedCount);
        var overlaps = elements.Overlaps(eachEnrichment);
        var kinetic = elements.Kinetic(eachEnrichment);

        // The modes are orthonormal, so the overlaps with them are B, and ⟨χ − B|χ − B⟩ = ⟨χ|χ⟩ − ⟨B|B⟩.
        List<Complex4[]> projections = overlaps.WithModes;
        var overlapOutside =
            overlaps.WithEnrichments - OrbitalAlgebra.InnerProducts(projections, projections);
        var (squaredNorms, combinations) = Eigenpairs(overlapOutside);
        int kept = squaredNorms.Count(squaredNorm => squaredNorm > LeastSquaredNorm);
        if (kept == 0)
            return null;

        // ⟨χ − B|T|χ − B⟩ = ⟨χ|T|χ⟩ − ⟨χ|T|B⟩ − ⟨B|T|χ − B⟩.
        List<Complex4[]> coupling = kinetic.WithModes;
        var withProjections = OrbitalAlgebra.Overlaps(projections, coupling).ConjugateTranspose();
        SubtractKinetic(projections, kineticOfModes, coupling);
        var kineticOutside =
            kinetic.WithEnrichments - withProjections - OrbitalAlgebra.Overlaps(projections, coupling);

        var orthonormal = Orthonormalisation.Canonical(squaredNorms, combinations, kept);
        var projected = orthonormal.ConjugateTransposeThisAndMultiply(kineticOutside) * orthonormal;
        var (energies, rotation) = Eigenpairs(projected);
        return new Complement(projections, coupling, orthonormal * rotation, energies);
    }

    /// <summary>Subtracts T B from ⟨mode|T|χ⟩, which leaves ⟨mode|T|χ − B⟩.</summary>
    private void SubtractKinetic(
        List<Complex4[]> projections,
        double[] kineticOfModes,
        List<Complex4[]> coupling
    )
    {
        foreach (var (projection, target) in projections.Zip(coupling))
        {
            var offDiagonal = new Complex4[mesh.Size];
            mesh.AddKineticCoupling(K, projection, offDiagonal);
            for (int i = 0; i < offDiagonal.Length; i++)
                target[i] -= offDiagonal[i].Plus(kineticOfModes[i], projection[i]);
        }
    }

    /// <summary>
    /// Given the integrals of some functions against the modes, at the start of an array, appends those
    /// against the complement.
    /// </summary>
    private void CompleteIntegrals(Complex4[] againstEnrichments, Complex4[] integrals)
    {
        if (complement is null)
            return;

        Matrix<Complex> againstProjections = OrbitalAlgebra.Overlaps(complement.Projections, [integrals]);
        Matrix<Complex> outsideModes = OrbitalAlgebra.ToMatrix([againstEnrichments]) - againstProjections;
        complement.FromEnrichments(outsideModes).CopyTo(integrals, mesh.Size);
    }

    /// <summary>The coefficients of the complement in four orbitals.</summary>
    private Matrix<Complex> ComplementRows(Complex4[] x) => OrbitalAlgebra.ToMatrix([x[mesh.Size..Size]]);

    /// <param name="Projections">B, as coefficients of the modes.</param>
    /// <param name="Coupling">⟨mode|T|χ − B⟩, where T is the kinetic operator.</param>
    /// <param name="Transform">W.</param>
    /// <param name="Kinetic">The kinetic energy of each function of the complement.</param>
    private sealed record Complement(
        List<Complex4[]> Projections,
        List<Complex4[]> Coupling,
        Matrix<Complex> Transform,
        double[] Kinetic
    )
    {
        /// <summary>Turns integrals against χ − B into integrals against (χ − B) W.</summary>
        public Complex4[] FromEnrichments(Matrix<Complex> integrals) =>
            OrbitalAlgebra.Block(Transform.ConjugateTransposeThisAndMultiply(integrals), 0);
    }
}
