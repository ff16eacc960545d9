using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.RootFinding;

namespace Dft.Numerics.Generation;

/// <summary>
/// Continues a radial wave P = rR into a sphere, so that a grid gets its kinetic energy as nearly right as it
/// can. This is the optimisation of Hamann, Phys. Rev. B 88, 085117 (2013), with another measure. His is the
/// kinetic energy beyond a plane-wave cutoff. Ours is the <see cref="GridRule"/>'s error,
/// <code>
/// E = ∫ w(q) T(q) P(q)² dq,       P(q) = √(2/π) ∫ qr jₗ(qr) P(r) dr,       T = q²/2
/// </code>
/// where w = (T/T̃ − 1)/K for a wave that the grid holds, with the stencil's kinetic energy T̃, and w = 1 for
/// any other. K = 1 gives the grid's error itself, and an infinite K gives Hamann's measure. So E is the
/// whole kinetic energy, less an integral of (1 − w) T P² up to the grid's cutoff.
/// Inside the sphere P is a sum of orthonormal polynomials, and E is quadratic in their coefficients.
/// </summary>
internal sealed class Softener
{
    /// <summary>That of the quadratures with projectors.</summary>
    private const int StencilOrder = 12;

    /// <summary>A wave is followed this many bohr beyond the sphere.</summary>
    private const int TailLength = 22;

    private static readonly LineRule RuleInSphere = LineRule.Gauss(40);
    private static readonly LineRule RuleForOneBohr = LineRule.Gauss(12);
    private static readonly LineRule RuleForWavenumbers = LineRule.Gauss(120);

    private readonly int l;
    private readonly double radius;
    private readonly Polynomial[] basis;
    private readonly double[] wavenumbers;

    /// <summary>(1 − w) T dq at each wavenumber, times each polynomial's transform there.</summary>
    private readonly Matrix<double> weightedTransforms;

    /// <summary>The A of E = cᵀAc + 2bᵀc + a constant.</summary>
    private readonly Matrix<double> quadraticTerm;

    /// <param name="l">The angular momentum.</param>
    /// <param name="radius">That of the sphere.</param>
    /// <param name="spacing">That of the grid.</param>
    /// <param name="emphasis">K.</param>
    /// <param name="polynomials">The size of the basis.</param>
    public Softener(int l, double radius, double spacing, double emphasis, int polynomials)
    {
        this.l = l;
        this.radius = radius;
        basis = [.. Enumerable.Range(0, polynomials).Select(Zernike)];

        double cutoff = Math.PI / spacing;
        wavenumbers = Fields.Scale(RuleForWavenumbers.Points, cutoff);
        var stencil = new Stencil(new Grid(Mat3.Identity, Mat3.Identity, Int3.One), StencilOrder);
        double Weight(double q, int j)
        {
            double kinetic = q * q / 2;
            double lostShare = kinetic / (kinetic + GridRule.KineticError(stencil, q, spacing)) - 1;
            return (1 - lostShare / emphasis) * kinetic * cutoff * RuleForWavenumbers.Weights[j];
        }

        double[] weights = [.. wavenumbers.Select(Weight)];
        var transforms = Matrix<double>.Build.DenseOfColumnVectors(
            basis.Select(polynomial => Transform(polynomial.Evaluate, RuleInSphere, 0, radius))
        );
        weightedTransforms = transforms.MapIndexed((j, _, value) => weights[j] * value);
        var wholeKineticEnergy = Matrix<double>.Build.Dense(polynomials, polynomials, KineticEnergy);
        quadraticTerm = wholeKineticEnergy - transforms.TransposeThisAndMultiply(weightedTransforms);
    }

    /// <summary>The softest continuation of a wave, whatever its norm.</summary>
    public Polynomial Soften(Func<double, double> wave)
    {
        var family = Continuations(wave, overlaps: []);
        return Sum(family.Shortest + family.Directions * family.Curvature.Solve(-family.Gradient));
    }

    /// <summary>The softest one with a given norm in the sphere, and given overlaps with others.</summary>
    /// <exception cref="CalculationException">There is none.</exception>
    public Polynomial Soften(
        Func<double, double> wave,
        double norm,
        (Polynomial With, double Value)[] overlaps
    )
    {
        var family = Continuations(wave, overlaps);
        double spareNorm = norm - family.Shortest.DotProduct(family.Shortest);
        if (spareNorm <= 0)
            throw new CalculationException($"a radius of {radius} bohr cannot conserve the norm for l = {l}");

        var step = MinimumOnSphere(family.Curvature, family.Gradient, Math.Sqrt(spareNorm));
        return Sum(family.Shortest + family.Directions * step);
    }

    /// <summary>
    /// The z of a given length that minimises zᵀAz + 2gᵀz. Along A's eigenvectors it is −gᵢ/(aᵢ − a₀ + t),
    /// where a₀ is the lowest eigenvalue, and the multiplier t > 0 sets the length.
    /// </summary>
    private static Vector<double> MinimumOnSphere(
        Matrix<double> curvature,
        Vector<double> gradient,
        double length
    )
    {
        var decomposition = curvature.Evd(Symmetricity.Symmetric);
        var eigenvalues = decomposition.D.Diagonal();
        var forces = decomposition.EigenVectors.TransposeThisAndMultiply(-gradient);
        Vector<double> Step(double logarithm) =>
            forces.PointwiseDivide(eigenvalues - eigenvalues[0] + Math.Exp(logarithm));

        double lowest = Math.Log(Math.Abs(forces[0]) / length) - 1;
        double highest = Math.Log(forces.L2Norm() / length) + 1;
        double root = Brent.FindRoot(x => Step(x).L2Norm() / length - 1, lowest, highest, accuracy: 1e-12);
        return decomposition.EigenVectors * Step(root);
    }

    /// <summary>All the continuations that join a wave smoothly, and have the given overlaps.</summary>
    private Family Continuations(Func<double, double> wave, (Polynomial With, double Value)[] overlaps)
    {
        double[] Constrained(Polynomial polynomial) =>
            [
                .. Derivatives.Of(polynomial, radius),
                .. overlaps.Select(other => Overlap(other.With, polynomial)),
            ];

        var constraints = Matrix<double>.Build.DenseOfColumnArrays(basis.Select(Constrained));
        double[] targets = [.. Derivatives.Of(wave, radius), .. overlaps.Select(other => other.Value)];

        // With Cᵀ = QR, the first columns of Q span what is constrained, and the others what is free.
        int count = targets.Length;
        var factors = constraints.Transpose().QR(QRMethod.Full);
        var triangle = factors.R.SubMatrix(0, count, 0, count).Transpose();
        var fixedPart = triangle.Solve(Vector<double>.Build.DenseOfArray(targets));
        var shortest = factors.Q.SubMatrix(0, basis.Length, 0, count) * fixedPart;
        var directions = factors.Q.SubMatrix(0, basis.Length, count, basis.Length - count);

        var tailTransform = Enumerable
            .Range(0, TailLength)
            .Select(bohr => Transform(wave, RuleForOneBohr, radius + bohr, length: 1))
            .Aggregate((sum, part) => sum + part);
        var gradient = quadraticTerm * shortest - weightedTransforms.TransposeThisAndMultiply(tailTransform);
        return new Family(
            shortest,
            directions,
            Curvature: directions.TransposeThisAndMultiply(quadraticTerm * directions),
            Gradient: directions.TransposeThisAndMultiply(gradient)
        );
    }

    /// <summary>What one stretch of the radius adds to P(q), at each wavenumber.</summary>
    private Vector<double> Transform(Func<double, double> wave, LineRule rule, double start, double length)
    {
        var transform = new double[wavenumbers.Length];
        for (int i = 0; i < rule.Points.Length; i++)
        {
            double r = start + length * rule.Points[i];
            double weighted = Math.Sqrt(2 / Math.PI) * length * rule.Weights[i] * r * wave(r);
            for (int j = 0; j < transform.Length; j++)
                transform[j] += weighted * wavenumbers[j] * Spherical.Bessel(l, wavenumbers[j] * r);
        }

        return Vector<double>.Build.Dense(transform);
    }

    /// <summary>½ ∫ (P′ₘP′ₙ + l(l + 1) PₘPₙ/r²) dr in the sphere, between two polynomials.</summary>
    private double KineticEnergy(int m, int n)
    {
        double Centrifugal(double r) => l * (l + 1) * basis[m].Evaluate(r) * basis[n].Evaluate(r) / (r * r);

        double radial = Overlap(basis[m].Differentiate(), basis[n].Differentiate());
        return (radial + RuleInSphere.Integrate(Centrifugal, 0, radius)) / 2;
    }

    private double Overlap(Polynomial one, Polynomial other) =>
        RuleInSphere.Integrate(r => one.Evaluate(r) * other.Evaluate(r), 0, radius);

    private Polynomial Sum(Vector<double> coefficients) =>
        basis.Select((polynomial, n) => coefficients[n] * polynomial).Aggregate((sum, term) => sum + term);

    /// <summary>
    /// r times Zernike's radial polynomial for a ball, normalised. With x = r/radius, that polynomial is
    /// Σₖ (−1)ⁿ⁻ᵏ C(n, k) C(n + k + l + ½, n) x²ᵏ⁺ˡ, and its norm is radius³/(4n + 2l + 3).
    /// </summary>
    private Polynomial Zernike(int n)
    {
        var coefficients = new double[2 * n + l + 2];
        for (int k = 0; k <= n; k++)
        {
            double term = Math.Pow(-1, n - k) * SpecialFunctions.Binomial(n, k);
            for (int i = 1; i <= n; i++)
                term *= (k + l + 0.5 + i) / i;

            int power = 2 * k + l + 1;
            coefficients[power] = term * Math.Sqrt((4 * n + 2 * l + 3) / radius) / Math.Pow(radius, power);
        }

        return new Polynomial(coefficients);
    }

    /// <summary>The coefficients c = Shortest + Directions · z, for any z.</summary>
    /// <param name="Shortest">Those of least norm.</param>
    /// <param name="Directions">Orthonormal columns, which are orthogonal to them too.</param>
    /// <param name="Curvature">The A of E = zᵀAz + 2gᵀz + a constant.</param>
    /// <param name="Gradient">g.</param>
    private sealed record Family(
        Vector<double> Shortest,
        Matrix<double> Directions,
        Matrix<double> Curvature,
        Vector<double> Gradient
    );
}
