using System.Numerics;
using System.Runtime.CompilerServices;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// The orthonormal basis at one k-point: the mesh's modes, and after them what the enrichments χ add. With B the projection of χ on
/// the modes, those are (χ − B) W, where W makes them orthonormal and their kinetic energy diagonal.
/// </summary>
internal sealed class OrbitalBasis
{
    /// <summary>A combination of enrichments with less of its norm than this outside the mesh's space is rounding noise, and is dropped.</summary>
    private const double LeastNorm = 1e-10;

    private readonly MeshQuadrature quadrature;
    private readonly SpectralMesh mesh;
    private readonly BlochSums enrichments;
    private readonly Border? border;

    public OrbitalBasis(AtomicFunctions functions, Vec3 k)
    {
        (quadrature, mesh, K, enrichments) = (functions.Quadrature, functions.Quadrature.Mesh, k, new(functions, k));
        Kinetic = mesh.Kinetic(k);
        if (functions.Count == 0) return;

        // Each enrichment's overlap and kinetic energy with the modes, and with the other enrichments.
        var identity = Matrix<Complex>.Build.DenseIdentity(Padded);
        var (shadows, overlap) = Columns(identity, withSlopes: false, Weigh);
        var (coupling, kinetic) = Columns(identity, withSlopes: true, WeighKinetic);
        var (norms, directions) = Eigenpairs(overlap - OrbitalAlgebra.InnerProducts(shadows, shadows));
        int kept = norms.Count(norm => norm > LeastNorm);
        if (kept == 0) return;

        var mixed = OrbitalAlgebra.Overlaps(shadows, coupling);
        foreach (var (shadow, column) in shadows.Zip(coupling))
        {
            var image = new Complex4[mesh.Size];
            mesh.AddKineticCoupling(k, shadow, image);
            for (int i = 0; i < image.Length; i++) column[i] -= image[i].Plus(Kinetic[i], shadow[i]);
        }

        var whiten = Matrix<Complex>.Build.Dense(Padded, kept, (row, column) => directions[row, Padded - kept + column] / Math.Sqrt(norms[Padded - kept + column]));
        var (energies, turn) = Eigenpairs(whiten.ConjugateTransposeThisAndMultiply(kinetic - mixed.ConjugateTranspose() - OrbitalAlgebra.Overlaps(shadows, coupling)) * whiten);
        border = new(shadows, coupling, whiten * turn);
        Kinetic = [.. Kinetic, .. energies];
    }

    public Vec3 K { get; }

    /// <summary>The diagonal of the kinetic energy.</summary>
    public double[] Kinetic { get; }

    public int Size => Kinetic.Length;

    public MeshQuadrature Quadrature => quadrature;

    /// <summary>The number of enrichments, in whole blocks.</summary>
    private int Padded => (enrichments.Functions.Count + 3) / 4 * 4;

    /// <summary>The coefficients of those enrichments that are chosen, four to a block.</summary>
    public List<Complex4[]> Enrichments(Func<Multiplet, bool> chosen)
    {
        int[] numbers = [.. enrichments.Functions.Functions.Index().Where(function => chosen(function.Item)).Select(function => function.Index)];
        if (numbers.Length == 0) return [];
        var (modes, overlaps) = Columns(Matrix<Complex>.Build.Dense(Padded, numbers.Length, (row, column) => row == numbers[column] ? 1 : 0), withSlopes: false, Weigh);
        return [.. modes.Select((block, b) => Reduce(block, OrbitalAlgebra.Block(overlaps, b)))];
    }

    /// <summary>Writes an orbital's polynomial part, on the modes, and returns the coefficients of the plain enrichments that complete it.</summary>
    public Complex4[] Separate(Complex4[] x, Complex4[] modes)
    {
        Array.Copy(x, modes, mesh.Size);
        if (border is null) return new Complex4[Padded];
        var coefficients = border.Whitening * Tail(x);
        OrbitalAlgebra.Add(border.Shadows, -coefficients, [modes]);
        return OrbitalAlgebra.Block(coefficients, 0);
    }

    public Orbitals Expand(Complex4[] x)
    {
        var nodal = new PooledArray(mesh.NodeCount);
        var coefficients = Separate(x, nodal.Values);
        mesh.Synthesise(nodal.Values, nodal.Values);
        return new(nodal, enrichments, coefficients);
    }

    /// <summary>The integrals against the basis of whatever an action makes of some orbitals on each patch, weights included.</summary>
    public void Integrate(Orbitals orbitals, bool withSlopes, Action<Patch, PatchField> act, Complex4[] result)
    {
        var loads = Loads(orbitals, withSlopes, act, result);
        if (border is not null) WriteTail(OrbitalAlgebra.ToMatrix([loads]) - OrbitalAlgebra.Overlaps(border.Shadows, [result]), result, add: false);
    }

    /// <summary>Adds the kinetic energy off the diagonal, applied to x.</summary>
    public void AddKineticCoupling(Complex4[] x, Complex4[] result)
    {
        mesh.AddKineticCoupling(K, x, result);
        if (border is null) return;
        OrbitalAlgebra.Add(border.Coupling, border.Whitening * Tail(x), [result]);
        WriteTail(OrbitalAlgebra.Overlaps(border.Coupling, [x]), result, add: true);
    }

    /// <summary>Multiplies a field by the points' weights.</summary>
    public void Weigh(Patch patch, PatchField field)
    {
        for (int i = 0; i < patch.Count; i++) field.Value[i] = quadrature.Weights[patch.Offset + i] * field.Value[i];
    }

    /// <summary>Of a Hermitian matrix. At k = 0 it is real, and so are they.</summary>
    public (double[] Levels, Matrix<Complex> Vectors) Eigenpairs(Matrix<Complex> matrix)
    {
        if (K != default) return DenseAlgebra.Eigenpairs(matrix, Matrix<Complex>.Build.DenseIdentity(matrix.RowCount));
        var (levels, vectors) = DenseAlgebra.Eigenpairs(matrix.Real(), Matrix<double>.Build.DenseIdentity(matrix.RowCount));
        return (levels, vectors.ToComplex());
    }

    private Complex4[] Reduce(Complex4[] modes, Complex4[] loads)
    {
        Array.Resize(ref modes, Size);
        if (border is not null) WriteTail(OrbitalAlgebra.ToMatrix([loads]) - OrbitalAlgebra.Overlaps(border.Shadows, [modes]), modes, add: false);
        return modes;
    }

    private Matrix<Complex> Tail(Complex4[] x) => OrbitalAlgebra.ToMatrix([x[mesh.Size..Size]]);

    private void WriteTail(Matrix<Complex> plain, Complex4[] result, bool add)
    {
        foreach (var (i, value) in OrbitalAlgebra.Block(border!.Whitening.ConjugateTransposeThisAndMultiply(plain), 0).Index())
            result[mesh.Size + i] = add ? result[mesh.Size + i] + value : value;
    }

    /// <summary>Writes the integrals against the modes, and returns those against the plain enrichments.</summary>
    private Complex4[] Loads(Orbitals orbitals, bool withSlopes, Action<Patch, PatchField> act, Complex4[] modes)
    {
        using var nodal = PooledArray.Zeroed(mesh.NodeCount);
        var shares = quadrature.Sweep(withSlopes, () => new Complex4[Padded], (patch, field, loads) =>
        {
            orbitals.Evaluate(patch, field);
            act(patch, field);
            enrichments.Integrate(patch, field, loads);
            patch.Integrate(field, nodal.Values);
        });
        mesh.Analyse(nodal.Values, modes);
        return Complex4.Sum(shares);
    }

    /// <summary>An operator's elements between the modes and some sums of plain enrichments, and between the enrichments and those.</summary>
    private (List<Complex4[]> Modes, Matrix<Complex> Enrichments) Columns(Matrix<Complex> sums, bool withSlopes, Action<Patch, PatchField> act)
    {
        List<Complex4[]> modes = [], loads = [];
        for (int block = 0; 4 * block < sums.ColumnCount; block++)
        {
            using var orbitals = new Orbitals(PooledArray.Zeroed(mesh.NodeCount), enrichments, OrbitalAlgebra.Block(sums, block));
            modes.Add(new Complex4[mesh.Size]);
            loads.Add(Loads(orbitals, withSlopes, act, modes[^1]));
        }

        return (modes, OrbitalAlgebra.ToMatrix(loads));
    }

    /// <summary>The weak form of ½ |∇ + ik|².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WeighKinetic(Patch patch, PatchField field)
    {
        var (k, g, slope) = (K * mesh.Directions.Transpose, mesh.Metric, field.Slope);
        for (int i = 0; i < patch.Count; i++)
        {
            var (u, half) = (field.Value[i], quadrature.Weights[patch.Offset + i] / 2);
            Complex4 x = half * slope[0][i].PlusI(k.X * u), y = half * slope[1][i].PlusI(k.Y * u), z = half * slope[2][i].PlusI(k.Z * u);
            for (int axis = 0; axis < 3; axis++) slope[axis][i] = (g[axis].X * x).Plus(g[axis].Y, y).Plus(g[axis].Z, z);
            field.Value[i] = default(Complex4).MinusI((k.X * slope[0][i]).Plus(k.Y, slope[1][i]).Plus(k.Z, slope[2][i]));
        }
    }

    /// <param name="Shadows">B.</param>
    /// <param name="Coupling">The kinetic energy between the modes and χ − B.</param>
    /// <param name="Whitening">W.</param>
    private sealed record Border(List<Complex4[]> Shadows, List<Complex4[]> Coupling, Matrix<Complex> Whitening);
}
