using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// An ion of charge Z in real space, with a spherical cloud n of electrons that makes it neutral. Together
/// they have a short-ranged potential, so a mesh has to solve Poisson's equation only for what the true
/// density adds to the clouds. Once converged, no result depends on the cloud's shape. A bare nucleus's cloud
/// is close to the free atom's density, and a pseudo-ion's is a Gaussian. V[n] is the cloud's Hartree
/// potential.
/// </summary>
internal sealed class NeutralAtom
{
    /// <summary>The rule for the radial integrals over two overlapping clouds.</summary>
    private static readonly LineRule OverlapRule = LineRule.Gauss(64);

    /// <summary>
    /// The effective charge Z − r V[n], which falls from Z at the centre to zero outside the cloud. A point
    /// ion and its cloud have the potential −(effective charge)/r.
    /// </summary>
    private readonly RadialFunction effectiveCharge;

    /// <summary>The integral of the effective charge from r to infinity.</summary>
    private readonly RadialFunction effectiveChargeBeyond;

    /// <summary>
    /// The potential of a pseudo-ion and its cloud, less the well. A bare nucleus has none.
    /// </summary>
    private readonly RadialFunction? pseudopotential;

    /// <param name="ion">The ion.</param>
    /// <param name="functional">The functional in which an all-electron atom's orbitals are found.</param>
    /// <param name="resolution">The largest wavenumber that the mesh around the atom holds.</param>
    public NeutralAtom(Ion ion, Functional functional, double resolution)
    {
        Ion = ion;
        if (ion.IsAllElectron)
        {
            var freeAtom = RadialAtom.Of((int)ion.Valence, functional);
            Cloud = CompactAtom.Density(freeAtom, ion.Valence);
            Orbitals = [.. freeAtom.Shells.Select(CompactAtom.Orbitals)];
        }
        else
        {
            var gaussian = GaussianCloud.ForValence(ion.Valence);
            var smoothed = new SmoothedPseudopotential(ion, gaussian, resolution);
            Cloud = new RadialFunction(gaussian.Radius, gaussian.Density);
            pseudopotential = smoothed.LongWaves;
            Well = [smoothed.Well];
            Core = smoothed.Core;
            Projectors = smoothed.Projectors;
            ProjectorWavenumber = smoothed.LargestWavenumber;
        }

        effectiveCharge = EffectiveChargeOf(Cloud);
        effectiveChargeBeyond = effectiveCharge.IntegralBeyond(0);

        // ½ ∫ n V[n] d³r = 2π ∫ r n · r V[n] dr.
        var integrand = new RadialFunction(Cloud.Radius, r => Cloud[r] * (ion.Valence - effectiveCharge[r]));
        SelfEnergy = 2 * Math.PI * integrand.Moment(1);
    }

    public Ion Ion { get; }

    /// <summary>The cloud's density n, which holds Z electrons.</summary>
    public RadialFunction Cloud { get; }

    /// <summary>The density of a pseudopotential's model core, if it has one.</summary>
    public RadialFunction? Core { get; }

    /// <summary>A pseudopotential's non-local projectors.</summary>
    public ImmutableArray<Multiplet> Projectors { get; } = [];

    /// <summary>
    /// The short waves of a pseudopotential's local part, as one s function. They are kept apart because an
    /// element's own points would alias them.
    /// </summary>
    public ImmutableArray<Multiplet> Well { get; } = [];

    /// <summary>The projectors and the well hold no shorter wave. It is zero for a bare nucleus.</summary>
    public double ProjectorWavenumber { get; }

    /// <summary>An all-electron atom's orbitals, made compact to serve as enrichments.</summary>
    public ImmutableArray<Multiplet> Orbitals { get; } = [];

    /// <summary>The cloud's own Hartree energy.</summary>
    public double SelfEnergy { get; }

    /// <summary>Beyond this radius the cloud, the core and the potential are all zero.</summary>
    public double Radius => Math.Max(Cloud.Radius, Math.Max(pseudopotential?.Radius ?? 0, Core?.Radius ?? 0));

    /// <summary>
    /// ∫ (V[n] − Z/r) d³r, which the k-point solver's zero of energy leaves out (docs/method.md, "The unit
    /// cell").
    /// </summary>
    public double CloudShift => -4 * Math.PI * effectiveCharge.Moment(1);

    /// <summary>The potential of the ion and its cloud, less the <see cref="Well"/>, and its slope.</summary>
    public (double Value, double Slope) Potential(double r)
    {
        if (pseudopotential is not null)
        {
            var (value, slope, _) = pseudopotential.At(r);
            return (value, slope);
        }

        var (charge, chargeSlope, _) = effectiveCharge.At(r);
        return (-charge / r, (charge / r - chargeSlope) / r);
    }

    /// <summary>
    /// The repulsion of two point ions at a distance d, less that of their clouds. It is zero once the clouds
    /// no longer overlap. With z for the effective charge, and a prime for the other atom, it is
    /// Z′ z(d)/d + ∫ n z′/r′ d³r.
    /// </summary>
    public double Repulsion(NeutralAtom other, double distance)
    {
        // The mean of z′/r′ over a sphere of radius r about this atom is ∫ z′ ds / 2rd, from |d − r| to d +
        // r.
        double OnSphere(double r)
        {
            double fromNearSide = other.effectiveChargeBeyond[Math.Abs(distance - r)];
            double fromFarSide = other.effectiveChargeBeyond[distance + r];
            return r * Cloud[r] * (fromNearSide - fromFarSide);
        }

        // That mean has a kink at the sphere through the other's centre, so the integral is split there.
        // Inside the kink it is taken in √r.
        double kink = Math.Min(distance, Cloud.Radius);
        double inside = OverlapRule.Integrate(root => 2 * root * OnSphere(root * root), 0, Math.Sqrt(kink));
        double outside = OverlapRule.Integrate(OnSphere, kink, Cloud.Radius);
        return (other.Ion.Valence * effectiveCharge[distance] + 2 * Math.PI * (inside + outside)) / distance;
    }

    /// <summary>By Gauss's law, Z − r V[n] = 4π ∫ (s² − rs) n(s) ds, from r to infinity.</summary>
    private static RadialFunction EffectiveChargeOf(RadialFunction cloud)
    {
        var secondMoment = cloud.IntegralBeyond(2);
        var firstMoment = cloud.IntegralBeyond(1);
        return new RadialFunction(cloud.Radius, r => 4 * Math.PI * (secondMoment[r] - r * firstMoment[r]));
    }
}
