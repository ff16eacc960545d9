using Dft.Numerics.Potentials;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// A pseudopotential (the paper, §3.3) in real space, without the waves that are far too short for a mesh's
/// orbitals to feel. Its local part is split in two. The long waves are smooth enough to be sampled at an
/// element's own points. The short waves, called the well, would be aliased there, and are integrated as the
/// projectors are (docs/finite-elements.md, "The method").
/// </summary>
internal sealed class SmoothedPseudopotential
{
    /// <summary>
    /// <see cref="LargestWavenumber"/> is this multiple of the largest that the mesh holds.
    /// </summary>
    private const double WavenumberOverResolution = 2.4;

    /// <summary>
    /// The smoothing is by exp(−(q/cutoff)⁸), and the largest wavenumber is this many cutoffs.
    /// </summary>
    private const double WavenumberOverCutoff = 1.2;

    /// <summary>
    /// The long waves are the fraction exp(−(q/s)²), where the mesh's resolution is this many s.
    /// </summary>
    private const double ResolutionOverSplit = 4;

    /// <summary>The spacing of the tables in real space, in bohr.</summary>
    private const double TableStep = Projector.Step;

    /// <summary>The local potential and the model core are tabulated to this radius, in bohr.</summary>
    private const double TableEnd = 16;

    /// <summary>They end where they stay below this value.</summary>
    private const double LocalFloor = 1e-7;

    /// <summary>From there they are faded to zero over this many bohr.</summary>
    private const double LocalFadeWidth = 1;

    /// <summary>The well ends where it stays below this many hartree.</summary>
    private const double WellFloor = 1e-4;

    /// <summary>From there it is faded over this length, in units of 1 / the mesh's resolution.</summary>
    private const double WellFadeWidth = 8;

    /// <summary>
    /// A form factor's last waves hold only noise, so it is faded from this fraction of its table.
    /// </summary>
    private const double NoiseStart = 0.6;

    /// <summary>The spacing of the wavenumbers in a projector's transform, in 1/bohr.</summary>
    private const double ProjectorWaveStep = 0.15;

    /// <summary>The transform runs to this many cutoffs, where the smoothing leaves 4e-7 of a wave.</summary>
    private const double ProjectorWaveEnd = 1.4;

    /// <summary>
    /// Smoothing spreads a projector, so its table grows by this length, in units of 1/cutoff.
    /// </summary>
    private const double ProjectorSpread = 25;

    /// <summary>A projector ends where it stays below this fraction of its largest value.</summary>
    private const double ProjectorFloor = 3e-6;

    /// <summary>From there it is faded over this length, in units of 1/cutoff.</summary>
    private const double ProjectorFadeWidth = 4;

    /// <param name="ion">The ion.</param>
    /// <param name="cloud">The cloud that makes it neutral.</param>
    /// <param name="resolution">The largest wavenumber that the mesh around the atom holds.</param>
    public SmoothedPseudopotential(Ion ion, GaussianCloud cloud, double resolution)
    {
        LargestWavenumber = WavenumberOverResolution * resolution;

        double NeutralTransform(double q) => Smoothing(q) * ion.Local.At(q) + cloud.PotentialTransform(q);
        double WellTransform(double q)
        {
            double longWaveFraction = Math.Exp(-Math.Pow(ResolutionOverSplit * q / resolution, 2));
            return (Smoothing(q) - longWaveFraction) * ion.Local.At(q);
        }

        var neutral = ToRealSpace(NeutralTransform, LocalFloor, LocalFadeWidth);
        var well = ToRealSpace(WellTransform, WellFloor, WellFadeWidth / resolution);
        LongWaves = new RadialFunction(Math.Max(neutral.Radius, well.Radius), r => neutral[r] - well[r]);

        // A multiplet is R(r) Yₗₘ, and Y₀₀ = 1/√4π.
        var wellRadialPart = new RadialFunction(well.Radius, r => Math.Sqrt(4 * Math.PI) * well[r]);
        Well = new Multiplet(L: 0, wellRadialPart, Strength: 1);

        if (ion.Core is { } core)
            Core = ToRealSpace(core.At, LocalFloor, LocalFadeWidth);

        Projectors = [.. ion.Projectors.Select(Smooth)];
    }

    /// <summary>The smoothed functions hold no shorter wave. It is far beyond the orbitals' reach.</summary>
    public double LargestWavenumber { get; }

    /// <summary>The potential of the ion and its cloud together, less the <see cref="Well"/>.</summary>
    public RadialFunction LongWaves { get; }

    /// <summary>The short waves of the local part, as one s function.</summary>
    public Multiplet Well { get; }

    /// <summary>The density of the model core, if there is one.</summary>
    public RadialFunction? Core { get; }

    public ImmutableArray<Multiplet> Projectors { get; }

    /// <summary>
    /// The inverse Fourier transform of a spherical function, f(r) = ∫ q² f(q) j₀(qr) dq / 2π², out to where
    /// it has fallen below a floor.
    /// </summary>
    private static RadialFunction ToRealSpace(Func<double, double> transform, double floor, double fadeWidth)
    {
        // The term at q = 0 stays zero.
        var amplitudes = new double[FormFactor.TableLength];
        for (int i = 1; i < amplitudes.Length; i++)
        {
            double q = i * FormFactor.TableStep;
            double noiseFade = Window.HalfCosine(q / FormFactor.LargestWavenumber, NoiseStart, 1);
            double integrand = q * q * transform(q) * noiseFade;
            amplitudes[i] = integrand * FormFactor.TableStep / (2 * Math.PI * Math.PI);
        }

        double ValueAt(int radiusIndex)
        {
            double sum = 0;
            for (int i = 1; i < amplitudes.Length; i++)
            {
                double q = i * FormFactor.TableStep;
                sum += amplitudes[i] * Spherical.Bessel(0, q * radiusIndex * TableStep);
            }

            return sum;
        }

        double[] values = Threads.Map((int)(TableEnd / TableStep), ValueAt);
        return FadeTail(values, floor, fadeWidth);
    }

    /// <summary>
    /// A table, faded to zero over a width from where it stays below a floor. An abrupt end would be missing
    /// from the function's slope, and so from the stress.
    /// </summary>
    private static RadialFunction FadeTail(double[] values, double floor, double width)
    {
        int lastAboveFloor = Array.FindLastIndex(values, value => Math.Abs(value) > floor);
        double tableEnd = TableStep * (values.Length - 1);
        double end = Math.Min(TableStep * (lastAboveFloor + 1) + width, tableEnd);

        int count = Math.Min((int)Math.Ceiling(end / TableStep) + 1, values.Length);
        var faded = new double[count];
        for (int i = 0; i < count; i++)
            faded[i] = values[i] * Window.HalfCosine(i * TableStep, end - width, end);

        return RadialFunction.FromTable(TableStep, faded);
    }

    /// <summary>The fraction of a wave that the smoothing leaves, exp(−(q/cutoff)⁸).</summary>
    private double Smoothing(double q)
    {
        double x = Math.Pow(WavenumberOverCutoff * q / LargestWavenumber, 2);
        return Math.Exp(-x * x * x * x);
    }

    /// <summary>A projector without its short waves: β(r) = (2/π) ∫ q² smoothing(q) β(q) jₗ(qr) dq.</summary>
    private Multiplet Smooth(Projector projector)
    {
        double Amplitude(int i)
        {
            double q = i * ProjectorWaveStep;
            return 2 / Math.PI * ProjectorWaveStep * Math.Pow(q, 2) * Smoothing(q) * projector.Transform(q);
        }

        double cutoff = LargestWavenumber / WavenumberOverCutoff;
        int waveCount = (int)(ProjectorWaveEnd * cutoff / ProjectorWaveStep);
        double[] amplitudes = Threads.Map(waveCount, Amplitude);

        double ValueAt(int radiusIndex)
        {
            double r = radiusIndex * TableStep;
            double sum = 0;
            for (int i = 0; i < amplitudes.Length; i++)
            {
                double q = i * ProjectorWaveStep;
                sum += amplitudes[i] * Spherical.Bessel(projector.AngularMomentum, q * r);
            }

            return sum;
        }

        int radiusCount = projector.Values.Length + (int)(ProjectorSpread / cutoff / TableStep);
        double[] values = Threads.Map(radiusCount, ValueAt);
        var radial = FadeTail(values, ProjectorFloor * values.Max(Math.Abs), ProjectorFadeWidth / cutoff);
        return new Multiplet(projector.AngularMomentum, radial, projector.Energy);
    }
}
