using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>The density ρ = Σ |ψ|² of weighted orbitals, at a mesh's quadrature points.</summary>
internal static class OrbitalDensity
{
    /// <summary>
    /// The densities of this many sets of k-points are summed apart. A fixed number bounds the memory, and
    /// fixes the order of the sums.
    /// </summary>
    private const int PartialSums = 4;

    /// <param name="bases">The basis at each k-point.</param>
    /// <param name="orbitalsAt">Gives the orbitals at a k-point, times the roots of their weights.</param>
    /// <param name="withSlopes">Whether the density's slopes are wanted.</param>
    /// <returns>The density, followed if wanted by its slope along each axis.</returns>
    public static double[][] Sum(
        IReadOnlyList<OrbitalBasis> bases,
        Func<int, IEnumerable<Complex4[]>> orbitalsAt,
        bool withSlopes
    )
    {
        double[][] PartialSum(int firstK)
        {
            double[][] density = Zero(bases[firstK].Quadrature, withSlopes);
            for (int k = firstK; k < bases.Count; k += PartialSums)
            {
                foreach (Complex4[] block in orbitalsAt(k))
                    AddBlock(bases[k], block, withSlopes, density);
            }

            return density;
        }

        return Threads.Map(Math.Min(PartialSums, bases.Count), PartialSum).Aggregate(Add);
    }

    /// <summary>A density that is zero, followed if wanted by its slope along each axis.</summary>
    public static double[][] Zero(MeshQuadrature quadrature, bool withSlopes) =>
        [.. Enumerable.Range(0, withSlopes ? 4 : 1).Select(_ => new double[quadrature.Size])];

    private static double[][] Add(double[][] first, double[][] second) =>
        [.. first.Zip(second, (a, b) => Fields.Add(a, b))];

    private static void AddBlock(OrbitalBasis basis, Complex4[] block, bool withSlopes, double[][] density)
    {
        using RealSpaceOrbitals orbitals = basis.Expand(block);
        void AddPatch(Patch patch, PatchField field)
        {
            orbitals.Evaluate(patch, field);
            AddSquares(patch, field, density);
        }

        basis.Quadrature.Sweep(withSlopes, AddPatch);
    }

    /// <summary>Adds |ψ|² to the density, and 2 Re ψ* ∂ψ to its slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSquares(Patch patch, PatchField field, double[][] density)
    {
        int count = patch.Count;
        for (int i = 0; i < count; i++)
        {
            int point = patch.Offset + i;
            density[0][point] += Vector256.Sum(field.Value[i].MagnitudeSquared);
            for (int axis = 0; axis < field.Slope.Length; axis++)
                density[1 + axis][point] += 2 * Vector256.Sum(field.Value[i].Dot(field.Slope[axis][i]));
        }
    }
}
