using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// Solves Poisson's equation, −∇²φ = 4πρ, on a mesh's modes (docs/finite-elements.md, "The method"). With the
/// kinetic operator T = −½∇², the equation is (T/2π) φ = ρ.
/// <para>
/// In a rectangular cell T is diagonal, and the solution takes one step. In a skew cell the diagonal
/// preconditions conjugate gradients. It is within a factor of T that the cell's angles alone fix, so the
/// number of iterations does not grow with the mesh.
/// </para>
/// </summary>
internal sealed class MeshPoisson
{
    /// <summary>
    /// A molecule's potential reaches beyond its orbitals, so its mesh is padded with further elements. Each
    /// is this many times as long as the last.
    /// </summary>
    private const double PaddingGrowth = 3;

    /// <summary>
    /// The padding ends, and the potential is zero, at least this many bohr beyond the orbitals' mesh. A
    /// neutral molecule with the dipole moment μ then has an error of about μ²/PaddingReach³.
    /// </summary>
    private const double PaddingReach = 250;

    /// <summary>Conjugate gradients stop once the residual has fallen by this factor.</summary>
    private const double Tolerance = 1e-10;

    private const int MostIterations = 2000;

    /// <summary>
    /// The potential's mesh: the orbitals' in a crystal, and the padded one for a molecule.
    /// </summary>
    private readonly SpectralMesh mesh;

    /// <summary>
    /// For each axis, from the modes of the potential's mesh to the nodes of the orbitals'.
    /// </summary>
    private readonly LineOperator[] toNodes = new LineOperator[3];

    /// <summary>Their transposes.</summary>
    private readonly LineOperator[] toModes = new LineOperator[3];

    /// <summary>The diagonal of T.</summary>
    private readonly double[] kinetic;

    /// <param name="inner">The orbitals' mesh, on which the charge is given and the potential wanted.</param>
    public MeshPoisson(SpectralMesh inner)
    {
        mesh = inner.Periodic ? inner : Padded(inner);
        for (int axis = 0; axis < 3; axis++)
        {
            int elementsBelow = inner.Periodic ? 0 : PaddingBelow(inner.Axes[axis]).Length;
            int firstInnerNode = elementsBelow * inner.Order;
            var atAllNodes = mesh.Axes[axis].ToNodes.Matrix;
            var atInnerNodes = atAllNodes.SubMatrix(firstInnerNode, inner.Nodes[axis], 0, mesh.Modes[axis]);
            toNodes[axis] = new LineOperator(atInnerNodes);
            toModes[axis] = new LineOperator(atInnerNodes.Transpose());
        }

        kinetic = mesh.Kinetic(default);
    }

    /// <summary>
    /// Replaces a charge's nodal loads by its potential's nodal values, whose mean is zero in a crystal.
    /// </summary>
    /// <returns>The number of iterations.</returns>
    public int Solve(Complex4[] nodal)
    {
        int size = mesh.Size;
        using var scratch = new PooledArray(size);

        // These start as the charge's coefficients on the modes, and end as the potential's.
        var coefficients = scratch.Values;
        LineOperator.Product(toModes[0], toModes[1], toModes[2], nodal, coefficients);

        int iterations = 1;
        if (mesh.IsSkew)
        {
            iterations = Math.Max(1, SolveByConjugateGradients(coefficients));
        }
        else
        {
            for (int mode = 0; mode < size; mode++)
                coefficients[mode] = InverseDiagonal(mode) * coefficients[mode];
        }

        LineOperator.Product(toNodes[0], toNodes[1], toNodes[2], coefficients, nodal);
        return iterations;
    }

    private static SpectralMesh Padded(SpectralMesh inner)
    {
        var breaks = new double[3][];
        foreach (var (index, axis) in inner.Axes.Index())
            breaks[index] = [.. PaddingBelow(axis), .. axis.Breaks, .. PaddingAbove(axis)];

        // The breaks are in bohr already, so the unit directions serve as the cell.
        var cell = inner.Directions;
        return new SpectralMesh(cell, breaks, inner.Order, periodic: false, inner.HasDiagonalMass);
    }

    /// <summary>The further breaks before an axis's first, ascending.</summary>
    private static double[] PaddingBelow(MeshAxis axis)
    {
        var distances = PaddingDistances(axis.Length(0));
        distances.Reverse();
        return [.. distances.Select(distance => axis.Breaks[0] - distance)];
    }

    /// <summary>The further breaks after an axis's last, ascending.</summary>
    private static double[] PaddingAbove(MeshAxis axis)
    {
        var distances = PaddingDistances(axis.Length(axis.Intervals - 1));
        return [.. distances.Select(distance => axis.Breaks[^1] + distance)];
    }

    /// <summary>How far each further break lies from the end of the orbitals' mesh.</summary>
    private static List<double> PaddingDistances(double outermostEdge)
    {
        List<double> distances = [];
        double edge = outermostEdge;
        double distance = 0;
        while (distance < PaddingReach)
        {
            edge *= PaddingGrowth;
            distance += edge;
            distances.Add(distance);
        }

        return distances;
    }

    /// <summary>The inverse of the diagonal of T/2π. A crystal's constant mode gets no potential.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double InverseDiagonal(int mode) => kinetic[mode] > 0 ? 2 * Math.PI / kinetic[mode] : 0;

    /// <summary>Preconditioned conjugate gradients for (T/2π) φ = ρ, starting from φ = 0.</summary>
    /// <param name="residual">Comes in holding ρ, which is the first residual, and leaves holding φ.</param>
    /// <returns>The number of iterations.</returns>
    private int SolveByConjugateGradients(Complex4[] residual)
    {
        int size = mesh.Size;
        using var solutionScratch = PooledArray.Zeroed(size);
        using var directionScratch = PooledArray.Zeroed(size);
        using var productScratch = new PooledArray(size);
        var solution = solutionScratch.Values;
        var direction = directionScratch.Values;
        var kineticTimesDirection = productScratch.Values;

        double normSquared = PreconditionedNormSquared(residual);
        double previousNormSquared = 1;
        double goal = normSquared * Tolerance * Tolerance;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (normSquared <= goal)
            {
                Array.Copy(solution, residual, size);
                return iteration;
            }

            // The new direction is the preconditioned residual, made conjugate to the last direction.
            double conjugation = normSquared / previousNormSquared;
            for (int i = 0; i < size; i++)
            {
                Complex4 next = (InverseDiagonal(i) * residual[i]).Plus(conjugation, direction[i]);
                direction[i] = next;
                kineticTimesDirection[i] = kinetic[i] * next;
            }

            mesh.AddKineticCoupling(default, direction, kineticTimesDirection);

            double curvature = 0;
            for (int i = 0; i < size; i++)
                curvature += direction[i].Dot(kineticTimesDirection[i]).ToScalar() / (2 * Math.PI);

            // Step to the minimum along the direction.
            double step = normSquared / curvature;
            double residualStep = -step / (2 * Math.PI);
            for (int i = 0; i < size; i++)
            {
                solution[i] = solution[i].Plus(step, direction[i]);
                residual[i] = residual[i].Plus(residualStep, kineticTimesDirection[i]);
            }

            previousNormSquared = normSquared;
            normSquared = PreconditionedNormSquared(residual);
        }

        throw new CalculationException(
            "Poisson's equation did not converge, since the cell is too flat; give it by shorter vectors"
        );
    }

    /// <summary>r · D⁻¹r in the first lane, where D is the diagonal of T/2π.</summary>
    private double PreconditionedNormSquared(Complex4[] residual)
    {
        double sum = 0;
        for (int i = 0; i < kinetic.Length; i++)
            sum += InverseDiagonal(i) * residual[i].MagnitudeSquared.ToScalar();

        return sum;
    }
}
