using Dft.Numerics.Crystals;

namespace Dft.Numerics.Relaxations;

/// <summary>
/// Removes the net force and torque on a set of atoms. The exact energy does not change under a rigid
/// motion, so only the grid or the mesh exerts them.
/// </summary>
internal static class RigidMotion
{
    /// <summary>In bohr². It stands in for a linear molecule's inertia about its own axis.</summary>
    private const double LeastInertia = 1e-8;

    /// <summary>One vector for each atom, less their mean.</summary>
    public static Vec3[] WithoutDrift(IReadOnlyList<Vec3> vectors)
    {
        var mean = Vec3.Sum(vectors) / vectors.Count;
        return [.. vectors.Select(vector => vector - mean)];
    }

    /// <summary>The forces without their mean, and for a molecule without their torque too.</summary>
    public static Vec3[] InternalForces(Crystal crystal, IReadOnlyList<Vec3> forces, bool isMolecule)
    {
        var balanced = WithoutDrift(forces);
        return isMolecule ? WithoutTorque(crystal, balanced) : balanced;
    }

    /// <summary>f − α × r, where α = I⁻¹ Σ r × f is the angular acceleration of unit masses.</summary>
    private static Vec3[] WithoutTorque(Crystal molecule, Vec3[] forces)
    {
        var arms = WithoutDrift([.. molecule.Atoms.Select(atom => atom.Fractional * molecule.Cell)]);
        var inertia = Mat3.Sum(
            arms.Select(arm => (arm.LengthSquared + LeastInertia) * Mat3.Identity - arm.Outer(arm))
        );
        var torque = Vec3.Sum(arms.Zip(forces, (arm, force) => arm.Cross(force)));
        var acceleration = torque * inertia.Inverse;
        return [.. forces.Zip(arms, (force, arm) => force - acceleration.Cross(arm))];
    }
}
