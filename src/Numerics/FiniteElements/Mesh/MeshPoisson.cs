using System.Runtime.Intrinsics;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// −∇²φ = 4πρ, by conjugate gradients on the modes. The diagonal is the preconditioner. It is the whole operator in a rectangular
/// cell, and within a factor that the angles alone fix in any other, so the iterations do not grow with the mesh.
/// </summary>
internal sealed class MeshPoisson
{
    /// <summary>Around a molecule the potential has further elements, each this many times as long as the last.</summary>
    private const double Growth = 3;

    /// <summary>It is zero this many bohr beyond the orbitals' mesh. A neutral molecule's dipole μ then errs by about μ²/Reach³.</summary>
    private const double Reach = 250;

    private const double Tolerance = 1e-10;
    private const int MostIterations = 2000;

    private readonly SpectralMesh mesh;
    private readonly LineOperator[] toModes;
    private readonly LineOperator[] toNodes;
    private readonly double[] kinetic;

    public MeshPoisson(SpectralMesh inner)
    {
        double[][] below = [.. inner.Axes.Select(axis => inner.Periodic ? [] : Beyond(axis.Length(0)))];
        mesh = inner.Periodic ? inner : new(
            inner.Directions,
            [.. inner.Axes.Select((axis, a) => (double[])[.. below[a].Reverse().Select(gap => axis.Breaks[0] - gap), .. axis.Breaks, .. Beyond(axis.Length(axis.Intervals - 1)).Select(gap => axis.Breaks[^1] + gap)])],
            inner.Order, periodic: false, inner.HasDiagonalMass);
        toNodes = [.. mesh.Axes.Select((axis, a) => new LineOperator(axis.ToNodes.Matrix.SubMatrix(below[a].Length * inner.Order, inner.Nodes[a], 0, mesh.Modes[a])))];
        toModes = Array.ConvertAll(toNodes, back => new LineOperator(back.Matrix.Transpose()));
        kinetic = mesh.Kinetic(default);
    }

    /// <summary>Replaces a charge's nodal loads by its potential's nodal values, whose mean is zero in a crystal. Returns the iterations.</summary>
    public int Solve(Complex4[] nodal)
    {
        int size = mesh.Size, iterations = 0;
        using var modes = new PooledArray(size);
        var residual = modes.Values;
        LineOperator.Product(toModes[0], toModes[1], toModes[2], nodal, residual);
        double Compliance(int i) => kinetic[i] > 0 ? 2 * Math.PI / kinetic[i] : 0;
        if (mesh.IsSkew) iterations = Iterate(residual, Compliance);
        else for (int i = 0; i < size; i++) residual[i] = Compliance(i) * residual[i];
        LineOperator.Product(toNodes[0], toNodes[1], toNodes[2], residual, nodal);
        return Math.Max(1, iterations);
    }

    private static double[] Beyond(double lastEdge)
    {
        List<double> gaps = [];
        for (double edge = Growth * lastEdge, gap = 0; gap < Reach; edge *= Growth) gaps.Add(gap += edge);
        return [.. gaps];
    }

    private int Iterate(Complex4[] residual, Func<int, double> compliance)
    {
        int size = mesh.Size;
        using PooledArray answers = PooledArray.Zeroed(size), directions = PooledArray.Zeroed(size), images = new(size);
        var (solution, direction, image) = (answers.Values, directions.Values, images.Values);
        double last = 1, goal = 0;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double measure = 0, curvature = 0;
            for (int i = 0; i < size; i++) measure += compliance(i) * residual[i].MagnitudeSquared.ToScalar();
            if (iteration == 0) goal = measure * Tolerance * Tolerance;
            if (measure <= goal)
            {
                Array.Copy(solution, residual, size);
                return iteration;
            }

            for (int i = 0; i < size; i++) image[i] = kinetic[i] * (direction[i] = (compliance(i) * residual[i]).Plus(measure / last, direction[i]));
            mesh.AddKineticCoupling(default, direction, image);
            for (int i = 0; i < size; i++) curvature += direction[i].Dot(image[i]).ToScalar() / (2 * Math.PI);
            for (int i = 0; i < size; i++) (solution[i], residual[i]) = (solution[i].Plus(measure / curvature, direction[i]), residual[i].Plus(-measure / curvature / (2 * Math.PI), image[i]));
            last = measure;
        }

        throw new CalculationException("Poisson's equation did not converge, since the cell is too flat; give it by shorter vectors");
    }
}
