using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Grids;

/// <summary>
/// Chooses a grid from the hardness of the potentials. See docs/method.md, "How accuracy chooses the
/// settings".
/// </summary>
internal static class GridRule
{
    /// <summary>In bohr. A potential that needs less is refused.</summary>
    private const double FinestSpacing = 0.1;

    /// <summary>A count with a larger prime factor is slow to transform.</summary>
    private const int LargestFactor = 11;

    /// <summary>A count may be raised by this much, to give the grid the crystal's symmetry.</summary>
    private const int MostExtraPoints = 3;

    /// <summary>
    /// A solute's energy holds its whole atom, so its grid error does not cancel against the bulk's. It gets
    /// this share of the host's bound.
    /// </summary>
    private const double SoluteShare = 0.5;

    /// <summary>The step of the integral over wavenumbers, in 1/bohr.</summary>
    private const double WavenumberStep = 0.05;

    /// <summary>
    /// A core's short waves cost this many times what the exchange of a uniform gas would make them. Rattled
    /// cells of standard Li and Mg, with PBE on grids of 0.4 to 0.85 bohr, gave 8 to 12.
    /// </summary>
    private const double CoreErrorFactor = 10;

    private const int DirectionSamples = 8;
    private const int Bisections = 12;

    /// <summary>The coarsest grid on which no species errs by more than a bound.</summary>
    /// <param name="crystal">The host.</param>
    /// <param name="solutes">The other species that the grid must hold.</param>
    /// <param name="smearing">σ.</param>
    /// <param name="fermiWavenumber">k_F of the host.</param>
    /// <param name="stencilOrder">The order of the finite differences.</param>
    /// <param name="bound">In hartree per atom.</param>
    public static Int3 Choose(
        Crystal crystal,
        IEnumerable<Ion> solutes,
        double smearing,
        double fermiWavenumber,
        int stencilOrder,
        double bound
    )
    {
        // An electron ten smearings above the Fermi level gets 3.5 steps to its wavelength.
        double atomicVolume = crystal.Volume / crystal.Atoms.Length;
        double fastest = Math.Sqrt(fermiWavenumber * fermiWavenumber + 20 * smearing);
        double widest = Math.Min(Widest(atomicVolume), 2 * Math.PI / 3.5 / fastest);

        double SpacingFor(Ion ion)
        {
            double ownBound = crystal.Species.Contains(ion) ? bound : SoluteShare * bound;
            return Spacing(ion, atomicVolume, smearing, stencilOrder, ownBound, widest);
        }

        return Counts(crystal, crystal.Species.Union(solutes).Min(SpacingFor));
    }

    /// <summary>However soft the ions, an atom gets six steps across.</summary>
    public static double Widest(double atomicVolume) => Math.Cbrt(atomicVolume) / 6;

    /// <summary>
    /// The energy per atom that a cubic grid gets wrong, in the orbitals and in a model core.
    /// </summary>
    public static double Error(
        Ion ion,
        double atomicVolume,
        double smearing,
        double spacing,
        int stencilOrder
    ) =>
        WaveError(ion, atomicVolume, smearing, spacing, stencilOrder)
        + CoreError(ion, atomicVolume, cutoff: Math.PI / spacing);

    /// <summary>
    /// The orbitals' part of that, in second-order perturbation theory: ∫ dq s(q) |1/T̃(q) − 1/T(q)|. Here s
    /// is the ion's <see cref="Scattering"/>, T = q²/2 the true kinetic energy, and T̃ the stencil's, which
    /// is infinite for waves that the grid cannot hold.
    /// </summary>
    public static double WaveError(
        Ion ion,
        double atomicVolume,
        double smearing,
        double spacing,
        int stencilOrder
    )
    {
        var stencil = new Stencil(new Grid(Mat3.Identity, Mat3.Identity, Int3.One), stencilOrder);
        var strength = Scattering.Strength(ion, atomicVolume, smearing);
        double cutoff = Math.PI / spacing;

        // The midpoint rule, laid so that the cutoff falls between two of its intervals.
        double first = cutoff - WavenumberStep * (Math.Floor(cutoff / WavenumberStep) - 0.5);
        double sum = 0;
        for (double q = first; q < FormFactor.LargestWavenumber; q += WavenumberStep)
        {
            double exact = q * q / 2;
            double discrete =
                q > cutoff ? double.PositiveInfinity : KineticError(stencil, q, spacing) + exact;
            sum += strength(q) * Math.Abs(1 / discrete - 1 / exact);
        }

        return sum * WavenumberStep;
    }

    /// <summary>The widest spacing, up to a limit, at which a species errs by no more than a bound.</summary>
    public static double Spacing(
        Ion ion,
        double atomicVolume,
        double smearing,
        int stencilOrder,
        double bound,
        double widest
    )
    {
        bool IsTooCoarse(double spacing) => Error(ion, atomicVolume, smearing, spacing, stencilOrder) > bound;

        if (IsTooCoarse(FinestSpacing))
        {
            throw new CalculationException(
                $"the potential for {ion.Symbol} needs a grid finer than {FinestSpacing} bohr; "
                    + "use a softer one or a lower accuracy, or set numerics.grid"
            );
        }

        double fine = FinestSpacing;
        double coarse = Math.Max(FinestSpacing, widest);
        for (int bisection = 0; bisection < Bisections; bisection++)
        {
            double middle = (fine + coarse) / 2;
            if (IsTooCoarse(middle))
                coarse = middle;
            else
                fine = middle;
        }

        return fine;
    }

    /// <summary>The smallest grid whose steps are no longer than a spacing.</summary>
    public static Int3 Least(Crystal crystal, double spacing) =>
        Vec3.Of(axis => crystal.Cell[axis].Length / spacing - 1e-6).Ceiling();

    /// <summary>
    /// The smallest such grid that transforms fast and keeps as much of the crystal's symmetry as it can, so
    /// that equivalent atoms sit alike on it.
    /// </summary>
    public static Int3 Counts(Crystal crystal, double spacing)
    {
        var least = Least(crystal, spacing);
        var group = SpaceGroup.Of(crystal);
        return Int3.Between(least, least + MostExtraPoints * Int3.One)
            .Where(counts => TransformsFast(counts.X) && TransformsFast(counts.Y) && TransformsFast(counts.Z))
            .DefaultIfEmpty(least)
            .OrderByDescending(counts => group.Count(operation => operation.PreservesGrid(counts)))
            .ThenBy(counts => counts.Product)
            .First();
    }

    /// <summary>T̃ − T, averaged over directions. On a sphere, each axis's cosine is uniform.</summary>
    public static double KineticError(Stencil stencil, double q, double spacing)
    {
        double sum = 0;
        for (int j = 0; j < DirectionSamples; j++)
        {
            double phase = q * spacing * (j + 0.5) / DirectionSamples;
            sum += stencil.Dispersion(phase) - Math.Pow(phase, 2) / 2;
        }

        double alongOneAxis = sum / DirectionSamples;
        return 3 * alongOneAxis / (spacing * spacing);
    }

    /// <summary>
    /// What exchange and correlation lose with the waves of a model core n that lie beyond a cutoff. It goes
    /// as ½ |∂v_x/∂ρ| ∫ n(q)² q² dq/2π², where v_x = −(3ρ/π)^⅓ at the valence electrons' mean density.
    /// </summary>
    private static double CoreError(Ion ion, double atomicVolume, double cutoff)
    {
        if (ion.Core is not { } core)
            return 0;

        double sum = 0;
        for (double q = cutoff + WavenumberStep / 2; q < FormFactor.LargestWavenumber; q += WavenumberStep)
            sum += Math.Pow(q * core.At(q), 2);

        double density = ion.Valence / atomicVolume;
        double kernel = Math.Cbrt(3 * density / Math.PI) / (3 * density);
        return CoreErrorFactor * kernel * sum * WavenumberStep / (4 * Math.PI * Math.PI);
    }

    private static bool TransformsFast(int count)
    {
        for (int factor = 2; factor <= LargestFactor; factor++)
        {
            while (count % factor == 0)
                count /= factor;
        }

        return count == 1;
    }
}
