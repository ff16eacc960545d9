namespace Dft.Numerics.FiniteElements;

/// <summary>A running sum of the forces on the atoms, and of the energy's derivative by strain.</summary>
internal sealed class ForceAccumulator(int atoms)
{
    public Vec3[] Forces { get; } = new Vec3[atoms];

    public Mat3 StrainDerivative { get; set; }

    /// <summary>Adds a force on an atom, and its virial, from a point at an offset from the atom.</summary>
    public void Add(int atom, Vec3 offset, Vec3 force)
    {
        Forces[atom] += force;
        StrainDerivative += offset.Outer(force);
    }

    /// <summary>Adds some partial sums, in their order.</summary>
    public void Add(ForceAccumulator[] partialSums)
    {
        foreach (ForceAccumulator partial in partialSums)
        {
            for (int atom = 0; atom < Forces.Length; atom++)
                Forces[atom] += partial.Forces[atom];
            StrainDerivative += partial.StrainDerivative;
        }
    }
}
