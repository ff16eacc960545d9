using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Grids;

/// <summary>
/// One atom's projectors p, sampled at the grid points around it. They include the root of a grid point's
/// volume, so that the atom's non-local potential is the matrix Σ e p pᵀ (docs/method.md, "Projectors").
/// </summary>
internal sealed class ProjectorCloud
{
    private readonly Component[] projectors;

    /// <summary>The Cartesian vector from the atom to each of the <see cref="Points"/>.</summary>
    private readonly Vec3[] offsets;

    private readonly double inverseRadiusSquared;
    private readonly double rootOfPointVolume;

    /// <param name="set">The projectors' shapes.</param>
    /// <param name="steps">The deformed grid's steps.</param>
    /// <param name="position">The atom's position, in grid steps.</param>
    public ProjectorCloud(ProjectorSet set, Mat3 steps, Vec3 position)
    {
        Points = PointsInSphere(steps, position, set.Radius);
        offsets = Array.ConvertAll(Points, point => (point - position) * steps);
        projectors = [.. set.Shells.SelectMany(ComponentsOf)];
        inverseRadiusSquared = 1 / (set.Radius * set.Radius);
        rootOfPointVolume = Math.Sqrt(Math.Abs(steps.Determinant));
        Energies = Array.ConvertAll(projectors, projector => projector.Shell.Energy);
    }

    /// <summary>The grid points inside the projectors' sphere, in storage order.</summary>
    public Int3[] Points { get; }

    /// <summary>e for each projector.</summary>
    public double[] Energies { get; }

    /// <summary>One projector's value at each of the <see cref="Points"/>.</summary>
    public double[] Values(int projector) => Array.ConvertAll(offsets, offset => At(projector, offset).Value);

    /// <summary>
    /// One projector's energy, force and strain derivative. With two electrons in each state, the energy is
    /// 2e p·y, and its derivatives are 4e ∂p·y.
    /// </summary>
    /// <param name="projector">The index of p.</param>
    /// <param name="column">y = f(H) p, the density matrix times p, at the <see cref="Points"/>.</param>
    public ProjectorTerm Term(int projector, IReadOnlyList<double> column)
    {
        double overlap = 0;
        Vec3 gradientOverlap = default;
        Mat3 virial = default;
        for (int i = 0; i < offsets.Length; i++)
        {
            var (value, gradient) = At(projector, offsets[i]);
            double y = column[i];
            overlap += y * value;
            gradientOverlap += y * gradient;
            virial += y * gradient.Outer(offsets[i]);
        }

        double strength = Energies[projector];
        double energy = 2 * strength * overlap;
        var force = 4 * strength * gradientOverlap;

        // A strain moves the points, which gives the virial, and changes their volume, which gives the rest.
        var strainDerivative = 4 * strength * virial.Symmetric + energy * Mat3.Identity;
        return new ProjectorTerm(energy, force, strainDerivative);
    }

    private static Int3[] PointsInSphere(Mat3 steps, Vec3 centre, double radius)
    {
        var reach = Lattice.Reach(steps, radius);
        double pointsInBox = 8 * reach.X * reach.Y * reach.Z;
        if (!(pointsInBox <= Limits.BoxPoints))
        {
            throw new CalculationException(
                $"an atom's projectors would cover over {Limits.BoxPoints} grid points; lower numerics.grid"
            );
        }

        var box = Int3.Between((centre - reach).Ceiling(), (centre + reach).Floor());
        return [.. box.Where(point => ((point - centre) * steps).Length < radius)];
    }

    private static IEnumerable<Component> ComponentsOf(ProjectorShell shell) =>
        Enumerable.Range(0, shell.Multiplicity).Select(m => new Component(shell, m));

    /// <summary>A projector and its gradient, at a Cartesian offset from the atom.</summary>
    private (double Value, Vec3 Gradient) At(int projector, Vec3 offset)
    {
        var (shell, m) = projectors[projector];
        var (radial, radialSlope) = shell.At(offset.LengthSquared * inverseRadiusSquared);
        var (harmonic, harmonicGradient) = Spherical.Harmonic(shell.AngularMomentum, m, offset);

        // The radial part is a function of x = r²/Radius², whose gradient is 2 offset/Radius².
        var gradient = radial * harmonicGradient + 2 * radialSlope * inverseRadiusSquared * harmonic * offset;
        return (rootOfPointVolume * radial * harmonic, rootOfPointVolume * gradient);
    }

    /// <summary>One projector: a shell's radial part times its solid harmonic M, from 0 to 2l.</summary>
    private readonly record struct Component(ProjectorShell Shell, int M);
}
