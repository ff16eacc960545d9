using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>The functions R(r) Yₗₘ of one l. For a projector the strength is its energy, and for an orbital its electrons.</summary>
internal sealed record Multiplet(int L, RadialFunction Radial, double Strength, bool IsCore = false)
{
    public int Count => 2 * L + 1;

    /// <summary>∫ R² r² dr.</summary>
    public double Norm { get; } = LineRule.Gauss(64).Integrate(r => Math.Pow(r * Radial[r], 2), 0, Radial.Radius);
}

/// <summary>
/// An ion in real space, with a spherical cloud n that makes it neutral. Together they have a short-ranged potential, and a mesh
/// solves only for the field of what the true density adds to the clouds. No result depends on the cloud's shape, once converged.
/// </summary>
internal sealed class NeutralAtom
{
    /// <summary>A free atom's density is faded as exp(−(r/this)⁴) to make its cloud.</summary>
    private const double CloudRange = 3.5;

    /// <summary>Its valence orbitals are faded likewise to make the enrichment. A shorter range leaves the mesh more to resolve.</summary>
    private const double OrbitalRange = 2.4;

    /// <summary>exp(−r⁴) is 1e-9 here.</summary>
    private const double FadeEnd = 2.134;

    private const double TableStep = Projector.Step, TableEnd = 16;

    private static readonly LineRule Overlap = LineRule.Gauss(64);

    /// <summary>Z − r V[n].</summary>
    private readonly RadialFunction unscreened;
    private readonly RadialFunction unscreenedBeyond;
    private readonly RadialFunction? pseudopotential;

    /// <param name="ion">The ion.</param>
    /// <param name="functional">That of an all-electron atom's radial solution.</param>
    /// <param name="resolution">The largest wavenumber that the mesh around the atom holds.</param>
    public NeutralAtom(Ion ion, Functional functional, double resolution)
    {
        (Ion, ProjectorWavenumber) = (ion, ion.IsAllElectron ? 0 : 2.4 * resolution);
        double width = Math.Min(1.2, 2 / Math.Sqrt(ion.Valence));
        double Gaussian(double r) => Math.Exp(-r * r / (2 * width * width)) / Math.Pow(2 * Math.PI * width * width, 1.5);
        if (ion.IsAllElectron)
        {
            var shells = RadialAtom.Of((int)ion.Valence, functional).Shells;
            var faded = new RadialFunction(FadeEnd * CloudRange, r => Fade(r / CloudRange) * shells.Sum(shell => shell.Electrons * Math.Pow(shell.Radial[r], 2)) / (4 * Math.PI));
            width = 1.2;
            double lost = ion.Valence - 4 * Math.PI * faded.Beyond(2)[0];
            Cloud = new(faded.Radius, r => faded[r] + lost * Gaussian(r));
            Orbitals = [.. shells.Select(Compact)];
        }
        else
        {
            Cloud = new(6.8 * width, r => ion.Valence * Gaussian(r));
            var whole = InRealSpace(q => Passed(q) * ion.Local.At(q) + 4 * Math.PI * ion.Valence * Math.Exp(-q * q * width * width / 2) / (q * q), 1e-7, 1);
            var well = InRealSpace(q => (Passed(q) - Math.Exp(-Math.Pow(4 * q / resolution, 2))) * ion.Local.At(q), 1e-4, 8 / resolution);
            pseudopotential = new(Math.Max(whole.Radius, well.Radius), r => whole[r] - well[r]);
            Well = [new(0, new(well.Radius, r => Math.Sqrt(4 * Math.PI) * well[r]), 1)];
            Core = ion.Core is { } core ? InRealSpace(core.At, 1e-7, 1) : null;
            Projectors = [.. ion.Projectors.Select(projector => new Multiplet(projector.AngularMomentum, BandLimited(projector), projector.Energy))];
        }

        var (charge, field) = (Cloud.Beyond(2), Cloud.Beyond(1));
        unscreened = new(Cloud.Radius, r => 4 * Math.PI * (charge[r] - r * field[r]));
        unscreenedBeyond = unscreened.Beyond(0);
        SelfEnergy = 2 * Math.PI * new RadialFunction(Cloud.Radius, r => Cloud[r] * (ion.Valence - unscreened[r])).Beyond(1)[0];
    }

    public Ion Ion { get; }

    /// <summary>n, which holds the ion's valence.</summary>
    public RadialFunction Cloud { get; }

    /// <summary>The model core of a pseudopotential.</summary>
    public RadialFunction? Core { get; }

    public ImmutableArray<Multiplet> Projectors { get; } = [];

    /// <summary>The short waves of a pseudopotential's local part, as one s function. An element's own points would alias them.</summary>
    public ImmutableArray<Multiplet> Well { get; } = [];

    /// <summary>A pseudopotential is smoothed so that it holds no shorter wave than this, which is far beyond the orbitals' reach.</summary>
    public double ProjectorWavenumber { get; }

    /// <summary>The compact orbitals of an all-electron atom.</summary>
    public ImmutableArray<Multiplet> Orbitals { get; } = [];

    /// <summary>The cloud's own Hartree energy.</summary>
    public double SelfEnergy { get; }

    /// <summary>Beyond this, the cloud, the core and the potential are all zero.</summary>
    public double Radius => Math.Max(Cloud.Radius, Math.Max(pseudopotential?.Radius ?? 0, Core?.Radius ?? 0));

    /// <summary>∫ (V[n] − Z/r) d³r, which the k-point solver's zero of energy leaves out.</summary>
    public double CloudShift => -4 * Math.PI * unscreened.Beyond(1)[0];

    /// <summary>The potential of the ion and its cloud, less the <see cref="Well"/>, and its derivative.</summary>
    public (double Value, double Slope) Potential(double r)
    {
        var (value, slope, _) = (pseudopotential ?? unscreened).At(r);
        return pseudopotential is null ? (-value / r, (value / r - slope) / r) : (value, slope);
    }

    /// <summary>The repulsion of two point ions at a distance, less that of their clouds. It is zero once the clouds part.</summary>
    public double Repulsion(NeutralAtom other, double distance)
    {
        // The mean of the other's potential over each shell of this cloud has a kink at the shell through its centre.
        double Shell(double r) => r * Cloud[r] * (other.unscreenedBeyond[Math.Abs(distance - r)] - other.unscreenedBeyond[distance + r]);
        double kink = Math.Min(distance, Cloud.Radius);
        double shells = Overlap.Integrate(root => 2 * root * Shell(root * root), 0, Math.Sqrt(kink)) + Overlap.Integrate(Shell, kink, Cloud.Radius);
        return (other.Ion.Valence * unscreened[distance] + 2 * Math.PI * shells) / distance;
    }

    private static double Fade(double x) => Math.Exp(-x * x * x * x);

    /// <summary>A core orbital is compact by itself, and is kept whole, so that it can be frozen.</summary>
    private static Multiplet Compact(Shell shell)
    {
        if (!shell.IsCore) return new(shell.L, new(FadeEnd * OrbitalRange, r => Fade(r / OrbitalRange) * shell.Radial[r]), shell.Electrons);
        double end = shell.Radial.Radius;
        while (Math.Abs(shell.Radial[end]) < 1e-6) end *= 0.98;
        return new(shell.L, new(1.25 * end, r => Fade(Math.Pow(r / end, 3.4)) * shell.Radial[r]), shell.Electrons, IsCore: true);
    }

    /// <summary>f(r) = ∫ q² f(q) sinc(qr) dq / 2π², out to where it has fallen below a floor. A table's last waves hold only its noise, and are faded.</summary>
    private static RadialFunction InRealSpace(Func<double, double> transform, double floor, double fadeWidth)
    {
        double[] waves = [.. Enumerable.Range(0, FormFactor.TableLength).Select(i => i * FormFactor.TableStep).Select(q =>
            q == 0 ? 0 : q * q * transform(q) * Window.HalfCosine(q / FormFactor.LargestWavenumber, 0.6, 1) * FormFactor.TableStep / (2 * Math.PI * Math.PI))];
        var values = Threads.Map((int)(TableEnd / TableStep), at =>
        {
            double sum = 0;
            for (int i = 1; i < waves.Length; i++) sum += waves[i] * Spherical.Bessel(0, i * FormFactor.TableStep * at * TableStep);
            return sum;
        });
        return Ended(values, floor, fadeWidth);
    }

    /// <summary>The share of a wave that the smoothing leaves.</summary>
    private double Passed(double wavenumber) => Fade(Math.Pow(1.2 * wavenumber / ProjectorWavenumber, 2));

    private RadialFunction BandLimited(Projector projector)
    {
        const double Step = 0.15;
        double cut = ProjectorWavenumber / 1.2;
        var waves = Threads.Map((int)(1.4 * cut / Step), i => 2 / Math.PI * Step * Math.Pow(i * Step, 2) * Passed(i * Step) * projector.Transform(i * Step));
        double Value(double r) => waves.Select((wave, i) => wave * Spherical.Bessel(projector.AngularMomentum, i * Step * r)).Sum();
        var values = Threads.Map(projector.Values.Length + (int)(25 / cut / Projector.Step), at => Value(at * Projector.Step));
        return Ended(values, 3e-6 * values.Max(Math.Abs), 4 / cut);
    }

    /// <summary>A table, faded over a width once it stays below a floor. An abrupt end would be missing from the slope, and so from the stress.</summary>
    private static RadialFunction Ended(double[] values, double floor, double width)
    {
        double end = Math.Min(TableStep * (Array.FindLastIndex(values, value => Math.Abs(value) > floor) + 1) + width, TableStep * (values.Length - 1));
        return RadialFunction.FromTable(TableStep, [.. values.Take((int)Math.Ceiling(end / TableStep) + 1).Select((value, i) => value * Window.HalfCosine(i * TableStep, end - width, end))]);
    }
}
