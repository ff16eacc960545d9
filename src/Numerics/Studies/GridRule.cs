using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Studies;

/// <summary>Chooses a grid from the hardness of the potentials.</summary>
internal static class GridRule
{
    private const double FinestSpacing = 0.1;

    /// <summary>A count with a larger prime factor is slow to transform.</summary>
    private const int LargestFactor = 11;

    /// <summary>
    /// The energy per atom that a cubic grid gets wrong, in second-order perturbation theory: ∫ dq s(q) |1/T̃(q) − 1/T(q)|, with s the
    /// ion's <see cref="Scattering"/>, T̃ the stencil's kinetic energy, and no 1/T̃ past the grid's reach.
    /// </summary>
    public static double Error(Ion ion, double atomicVolume, double smearing, double spacing, int stencilOrder)
    {
        const int Cosines = 8;
        const double Step = 0.05;
        var stencil = new Stencil(new(Mat3.Identity, Mat3.Identity, Int3.One), stencilOrder);
        var strength = Scattering.Strength(ion, atomicVolume, smearing);
        double cut = Math.PI / spacing, sum = 0;
        for (double q = cut - Step * (Math.Floor(cut / Step) - 0.5); q < FormFactor.LargestWavenumber; q += Step)
        {
            // The mean over directions: each axis's cosine is uniform on a sphere.
            double exact = q * q / 2, discrete = q > cut ? double.PositiveInfinity
                : 3 * Enumerable.Range(0, Cosines).Average(j => stencil.Dispersion(q * spacing * (j + 0.5) / Cosines) - Math.Pow(q * spacing * (j + 0.5) / Cosines, 2) / 2) / (spacing * spacing) + exact;
            sum += strength(q) * Math.Abs(1 / discrete - 1 / exact);
        }

        return sum * Step;
    }

    /// <summary>The widest spacing at which a species, at its own valence density, errs by no more than a bound.</summary>
    public static double Spacing(Ion ion, double atomicVolume, double smearing, int stencilOrder, double bound, double widest)
    {
        if (Error(ion, atomicVolume, smearing, FinestSpacing, stencilOrder) > bound)
            throw new CalculationException($"the potential for {ion.Symbol} needs a grid finer than {FinestSpacing} bohr; use a softer one or a lower accuracy, or set numerics.grid");
        double fine = FinestSpacing, coarse = Math.Max(FinestSpacing, widest);
        for (int halving = 0; halving < 12; halving++)
        {
            double middle = (fine + coarse) / 2;
            (fine, coarse) = Error(ion, atomicVolume, smearing, middle, stencilOrder) > bound ? (fine, middle) : (middle, coarse);
        }

        return fine;
    }

    /// <summary>The smallest grid with steps no longer than a spacing.</summary>
    public static Int3 Least(Crystal crystal, double spacing) => Vec3.Of(axis => crystal.Cell[axis].Length / spacing - 1e-6).Ceiling();

    /// <summary>
    /// The smallest grid with steps no longer than a spacing that keeps as much of the crystal's symmetry as it can,
    /// so that equivalent atoms sit alike on it.
    /// </summary>
    public static Int3 Counts(Crystal crystal, double spacing)
    {
        static bool TransformsFast(int count) => Enumerable.Range(2, LargestFactor - 1).Aggregate(count, Without) == 1;
        static int Without(int count, int factor) => count % factor == 0 ? Without(count / factor, factor) : count;
        var least = Least(crystal, spacing);
        var group = SpaceGroup.Of(crystal);
        return Int3.Between(least, least + 3 * Int3.One).Where(counts => TransformsFast(counts.X) && TransformsFast(counts.Y) && TransformsFast(counts.Z))
            .DefaultIfEmpty(least).OrderByDescending(counts => group.Count(operation => operation.Keeps(counts))).ThenBy(counts => counts.Product).First();
    }
}
