using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Grids;

/// <summary>What one atom's projectors, or one of them, add to the energy, to its force, and to the energy's derivative by strain.</summary>
internal readonly record struct ProjectorTerm(double Energy, Vec3 Force, Mat3 StrainDerivative)
{
    public static ProjectorTerm Sum(IEnumerable<ProjectorTerm> terms) =>
        terms.Aggregate(default(ProjectorTerm), (a, b) => new(a.Energy + b.Energy, a.Force + b.Force, a.StrainDerivative + b.StrainDerivative));

    public static ProjectorTerm FromNumbers(IReadOnlyList<double> v) => new(v[0], new(v[1], v[2], v[3]), Mat3.FromComponents([.. v.Skip(4)]));

    public ImmutableArray<double> ToNumbers() => [Energy, Force.X, Force.Y, Force.Z, .. StrainDerivative.ToComponents()];
}

/// <summary>One atom's projectors p at the grid points around it, scaled so that its non-local potential is the matrix Σ e p pᵀ.</summary>
internal sealed class ProjectorCloud
{
    private readonly (ProjectorShell Shell, int M)[] projectors;
    private readonly Vec3[] arms;
    private readonly double inverseSquare;
    private readonly double scale;

    /// <param name="set">The projectors' shapes.</param>
    /// <param name="steps">The deformed grid's steps.</param>
    /// <param name="position">The atom's, in steps.</param>
    public ProjectorCloud(ProjectorSet set, Mat3 steps, Vec3 position)
    {
        var reach = Lattice.Reach(steps, set.Radius);
        if (!(8 * reach.X * reach.Y * reach.Z <= Limits.BoxPoints)) throw new CalculationException($"an atom's projectors would cover over {Limits.BoxPoints} grid points; lower numerics.grid");
        Points = [.. Int3.Between((position - reach).Ceiling(), (position + reach).Floor()).Where(point => ((point - position) * steps).Length < set.Radius)];
        arms = Array.ConvertAll(Points, point => (point - position) * steps);
        projectors = [.. set.Shells.SelectMany(shell => Enumerable.Range(0, 2 * shell.AngularMomentum + 1).Select(m => (shell, m)))];
        (inverseSquare, scale) = (1 / (set.Radius * set.Radius), Math.Sqrt(Math.Abs(steps.Determinant)));
        Energies = Array.ConvertAll(projectors, projector => projector.Shell.Energy);
    }

    /// <summary>In storage order.</summary>
    public Int3[] Points { get; }

    public double[] Energies { get; }

    public double[] Values(int projector) => Array.ConvertAll(arms, arm => At(projector, arm).Value);

    /// <summary>With y = f(H) p at the points, and two electrons a state: E = 2e p·y, and its derivatives are 4e ∂p·y.</summary>
    public ProjectorTerm Term(int projector, IReadOnlyList<double> column)
    {
        (double overlap, Vec3 force, Mat3 virial) = (0, default, default);
        for (int i = 0; i < arms.Length; i++)
        {
            var (value, gradient) = At(projector, arms[i]);
            (overlap, force, virial) = (overlap + column[i] * value, force + column[i] * gradient, virial + column[i] * gradient.Outer(arms[i]));
        }

        double e = Energies[projector];
        return new(2 * e * overlap, 4 * e * force, 4 * e * virial.Symmetric + 2 * e * overlap * Mat3.Identity);
    }

    private (double Value, Vec3 Gradient) At(int projector, Vec3 arm)
    {
        var (shell, m) = projectors[projector];
        var ((radial, slope), (angular, gradient)) = (shell.At(arm.LengthSquared * inverseSquare), Spherical.Harmonic(shell.AngularMomentum, m, arm));
        return (scale * radial * angular, scale * (radial * gradient + 2 * slope * inverseSquare * angular * arm));
    }
}
