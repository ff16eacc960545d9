namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// The radial equation of one angular momentum, in a fixed potential. It is the scalar-relativistic one of
/// Koelling and Harmon, J. Phys. C 10, 3107 (1977), whose weak form is
/// <code>
/// ∫ [((rR′)² + l(l + 1) R²) / 2M + (V − ε) P² + 2 flux · P rR′] dr,       M = 1 + α² (ε − V) / 2
/// </code>
/// Here P = rR is the large component, which alone makes the density. The flux is that of a gradient
/// functional: see <see cref="RadialEquations"/>.
/// </summary>
/// <param name="mesh">The solutions vanish at its wall.</param>
/// <param name="l">The angular momentum.</param>
/// <param name="potential">V at each of the mesh's points.</param>
/// <param name="flux">The flux at each.</param>
/// <param name="alpha">The fine-structure constant α. Zero gives Schrödinger's equation.</param>
internal sealed class RadialHamiltonian(
    RadialMesh mesh,
    int l,
    double[] potential,
    double[] flux,
    double alpha
)
{
    /// <summary>Bisection finds a level ε to this share of 1 + |ε|, which parts it from the next.</summary>
    private const double BracketWidth = 1e-4;

    /// <summary>Inverse iteration goes on to this share.</summary>
    private const double Tolerance = 1e-10;

    private const int MostIterations = 10;

    /// <summary>The level of the state with some number of nodes, and its normalised P.</summary>
    public (double Level, double[] P) BoundState(int radialNodes, double guess)
    {
        double level = Bracket(radialNodes, guess);
        double[] p = [.. Enumerable.Repeat(1.0, mesh.Nodes)];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            // Two steps of inverse iteration, and then Rayleigh's quotient of H − ε.
            var factors = Factor(level);
            double[] source = mesh.Weighted(Normalised(factors.Solve(mesh.Weighted(p))));
            double[] response = factors.Solve(source);
            double quotient = Fields.Dot(response, source) / Fields.Dot(response, mesh.Weighted(response));
            p = Normalised(response);

            // Newton's step allows for the change of M with ε.
            double step = quotient / (1 + SmallComponentNorm(p, level));
            level += step;
            if (Math.Abs(step) < Tolerance * (1 + Math.Abs(level)))
                break;
        }

        return (level, p);
    }

    /// <summary>
    /// P of the solution at any energy that is regular at the nucleus, in any normalisation. It is the
    /// response to a source beside the wall, so it does not hold in the mesh's last interval.
    /// </summary>
    public double[] RegularSolution(double energy)
    {
        var source = new double[mesh.Nodes];
        source[^2] = 1;
        return Factor(energy).Solve(source);
    }

    /// <summary>The level nearly, from the count of the levels below an energy.</summary>
    private double Bracket(int radialNodes, double guess)
    {
        bool IsAboveLevel(double energy) => Factor(energy).NegativeEigenvalues > radialNodes;

        double width = BracketWidth * (1 + Math.Abs(guess));
        bool startsAbove = IsAboveLevel(guess);
        double near = guess;
        double far = guess + (startsAbove ? -width : width);
        while (IsAboveLevel(far) == startsAbove && double.IsFinite(far))
        {
            near = far;
            far = guess + 2 * (far - guess);
        }

        while (Math.Abs(far - near) > 2 * BracketWidth * (1 + Math.Abs(near)))
        {
            double middle = (near + far) / 2;
            if (IsAboveLevel(middle) == startsAbove)
                near = middle;
            else
                far = middle;
        }

        return (near + far) / 2;
    }

    /// <summary>The factors of H − ε.</summary>
    private BandMatrix.Factors Factor(double energy)
    {
        double[] mass = Mass(energy);
        var matrix = mesh.RadialKineticEnergy(mass);
        for (int i = 0; i < mesh.Points.Length; i++)
        {
            var (node, firstNode, r, weight, slopes) = mesh.Points[i];
            double centrifugal = l * (l + 1) / (2 * mass[i] * r * r);
            matrix[node, node] += weight * (centrifugal + potential[i] - energy);
            for (int other = firstNode; other < firstNode + slopes.Length; other++)
            {
                double term = weight * flux[i] * slopes[other - firstNode];
                matrix[Math.Min(node, other), Math.Max(node, other)] += other == node ? 2 * term : term;
            }
        }

        return mesh.Factor(matrix);
    }

    private double[] Mass(double energy) =>
        Array.ConvertAll(potential, value => 1 + alpha * alpha * (energy - value) / 2);

    /// <summary>∫ (α/2M)² ((rR′)² + l(l + 1) R²) dr, which is −⟨∂H/∂ε⟩.</summary>
    private double SmallComponentNorm(double[] p, double energy)
    {
        double[] mass = Mass(energy);
        double norm = 0;
        for (int i = 0; i < mesh.Points.Length; i++)
        {
            var point = mesh.Points[i];
            double slope = point.Slope(p);
            double value = p[point.Node] / point.Radius;
            double gradientSquared = slope * slope + l * (l + 1) * value * value;
            norm += point.Weight * gradientSquared / (4 * mass[i] * mass[i]);
        }

        return alpha * alpha * norm;
    }

    private double[] Normalised(double[] p) =>
        Fields.Scale(p, 1 / Math.Sqrt(Fields.Dot(p, mesh.Weighted(p))));
}
