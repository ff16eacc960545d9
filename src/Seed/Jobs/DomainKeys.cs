using Dft.Numerics;
using Dft.Numerics.Algebra;

namespace Dft.Seed.Jobs;

/// <summary>The keys of [domain]. A size that is absent is null.</summary>
internal static class DomainKeys
{
    private const int MostRepeats = 1000;
    private const int StrainComponents = 6;
    private const double LargestStrain = 0.15;

    /// <summary>The least number of atoms in the specimen around point defects.</summary>
    public static long? Atoms(JobTable domain) => domain.Count("atoms", 1, Limits.SpecimenAtoms);

    /// <summary>The periodic supercell.</summary>
    public static Int3? Repeat(JobTable domain) => domain.Counts("repeat", MostRepeats);

    /// <summary>That of the cylinder around a dislocation.</summary>
    public static double? Radius(JobTable domain) =>
        domain.Quantity("radius", Units.Length, "1 nm", "1e7 nm");

    public static Mat3 Strain(JobTable domain) =>
        Mat3.FromComponents(domain.Numbers("strain", StrainComponents) ?? new double[StrainComponents]);

    public static void CheckStrain(JobTable domain, Mat3 strain)
    {
        if (strain.MaxAbs > LargestStrain)
            throw domain.Refusal("strain", $"has a component beyond {LargestStrain}; write 2% as 0.02");
    }

    public static void ForbidRadius(JobTable domain) =>
        domain.Forbid("is the size of a dislocation's cylinder, and this job has no dislocation", "radius");
}
