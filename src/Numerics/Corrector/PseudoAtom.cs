using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>
/// An ion together with its screening cloud, from which the <see cref="Baseline"/> is built (docs/method.md,
/// "Coarse-graining the electrons"). Its density ρ and effective potential V solve, at each wavenumber q,
/// <code>
/// ρ = c − χV,      V = v + u + (4π/q² + K) ρ
/// </code>
/// Here v is the ion's local potential, χ is the electron gas's response, and K = ∂v_xc/∂ρ. For a weak local
/// ion c = u = 0, which is linear response.
/// </summary>
/// <param name="Ion">The ion.</param>
/// <param name="Gas">The gas that screens it.</param>
/// <param name="Hole">c: the hole that projectors dig in the density, which V does not explain.</param>
/// <param name="ExtraPotential">u: the potential that a model core adds.</param>
internal sealed record PseudoAtom(
    Ion Ion,
    ElectronGas Gas,
    FormFactor? Hole = null,
    FormFactor? ExtraPotential = null
)
{
    /// <summary>The radial tables of c and u have this many steps.</summary>
    private const int RadialSteps = 100;

    /// <summary>
    /// An ion's pseudo-atom in a crystal. For one of the crystal's own species, c and u are read from its
    /// fields, as spherical means around the ion. A solute is left at linear response.
    /// </summary>
    /// <param name="ion">The ion.</param>
    /// <param name="gas">The gas of the crystal's mean density.</param>
    /// <param name="crystal">The perfect crystal's unit cell.</param>
    /// <param name="space">Its grid.</param>
    /// <param name="bulk">Its density and effective potential.</param>
    public static PseudoAtom Of(
        Ion ion,
        ElectronGas gas,
        Crystal crystal,
        FourierGrid space,
        UnitCellSolution bulk
    )
    {
        bool isPurelyLocal = !ion.IsNonlocal && ion.Core is null;
        if (isPurelyLocal || !crystal.Species.Contains(ion))
            return new PseudoAtom(ion, gas);

        var density = space.Analyse(bulk.Density.AsSpan());
        var potential = space.Analyse(bulk.Potential.AsSpan());
        var barePotential = space.Analyse(new AtomicField(space, crystal, other => other.Local).Values);

        // The two equations, solved for the crystal's c and u.
        var hole = new Complex[space.Sphere.Count];
        var extraPotential = new Complex[space.Sphere.Count];
        for (int i = 0; i < hole.Length; i++)
        {
            double q = space.Sphere.Vectors[i].Length;
            hole[i] = density[i] + gas.Response(q) * potential[i];
            extraPotential[i] = potential[i] - barePotential[i] - gas.Interaction(q) * density[i];
        }

        var centre = crystal.Atoms.First(atom => atom.Ion == ion).Fractional;
        double radius = crystal.NearestNeighbourDistance / 2;
        return new PseudoAtom(
            ion,
            gas,
            SphericalMean(space.Sphere, hole, centre, radius),
            SphericalMean(space.Sphere, extraPotential, centre, radius)
        );
    }

    /// <summary>The Fourier transforms of V and ρ.</summary>
    public (double Potential, double Density) At(double q)
    {
        double hole = Hole?.At(q) ?? 0;
        double potential = Gas.Screened(Ion, q) + PotentialBeyondLinearResponse(q, hole);
        return (potential, hole - Gas.Response(q) * potential);
    }

    /// <summary>
    /// The mean of a periodic field over spheres around a point, out to a radius. It is shifted so that it
    /// ends at zero there. The mean of a wave over a sphere of radius r is j₀(|G| r) times its central value.
    /// </summary>
    private static FormFactor SphericalMean(WaveSphere sphere, Complex[] waves, Vec3 centre, double radius)
    {
        // Each wave stands for a pair ±G.
        var phases = sphere.StructureFactor([(centre, 1)]);
        var centralValues = new double[waves.Length];
        for (int i = 0; i < waves.Length; i++)
            centralValues[i] = 2 * (waves[i] * Complex.Conjugate(phases[i])).Real;

        double step = radius / RadialSteps;
        var means = new double[RadialSteps + 1];
        for (int shell = 0; shell <= RadialSteps; shell++)
        {
            for (int i = 0; i < centralValues.Length; i++)
            {
                double argument = sphere.Vectors[i].Length * shell * step;
                means[shell] += centralValues[i] * Spherical.Bessel(0, argument);
            }
        }

        return FormFactor.FromRadialTable(0, step, Array.ConvertAll(means, mean => mean - means[^1]));
    }

    /// <summary>The screened potential of c and u. At q = 0 it keeps the pseudo-atom neutral.</summary>
    private double PotentialBeyondLinearResponse(double q, double hole)
    {
        if (q == 0)
            return hole / Gas.Response(0);

        double unscreened = (ExtraPotential?.At(q) ?? 0) + Gas.Interaction(q) * hole;
        return unscreened / Gas.Dielectric(q);
    }
}
