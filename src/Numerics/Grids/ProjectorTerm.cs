namespace Dft.Numerics.Grids;

/// <summary>The contribution of one projector, or of all an atom's projectors.</summary>
/// <param name="Energy">The non-local energy.</param>
/// <param name="Force">The force on the atom.</param>
/// <param name="StrainDerivative">The derivative of the energy by strain.</param>
internal readonly record struct ProjectorTerm(double Energy, Vec3 Force, Mat3 StrainDerivative)
{
    public static ProjectorTerm Sum(IEnumerable<ProjectorTerm> terms)
    {
        double energy = 0;
        Vec3 force = default;
        Mat3 strainDerivative = default;
        foreach (var term in terms)
        {
            energy += term.Energy;
            force += term.Force;
            strainDerivative += term.StrainDerivative;
        }

        return new ProjectorTerm(energy, force, strainDerivative);
    }

    /// <summary>The inverse of <see cref="ToNumbers"/>.</summary>
    public static ProjectorTerm FromNumbers(IReadOnlyList<double> numbers)
    {
        double energy = numbers[0];
        var force = new Vec3(numbers[1], numbers[2], numbers[3]);
        var strainDerivative = Mat3.FromComponents([.. numbers.Skip(4)]);
        return new ProjectorTerm(energy, force, strainDerivative);
    }

    /// <summary>Ten numbers: the energy, then the force's components, then the strain derivative's.</summary>
    public ImmutableArray<double> ToNumbers() =>
        [Energy, Force.X, Force.Y, Force.Z, .. StrainDerivative.ToComponents()];
}
