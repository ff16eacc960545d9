using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Workflows;

/// <summary>
/// Local densities of states (the paper, §2.7): n(E) = 2 ∫ ⟨x| −f′(H − E) |x⟩ dx, over a sphere of one atom's
/// volume, with f a Fermi function that broadens the levels. So the integral of n up to the Fermi level is
/// the number of electrons in the sphere.
/// </summary>
/// <param name="Energies">From the Fermi level.</param>
/// <param name="BySite">For each site, the states per hartree at each energy.</param>
internal sealed record LocalSpectra(double[] Energies, double[][] BySite)
{
    private const int EnergyPoints = 120;
    private const int StencilOrder = 12;

    /// <summary>The energies end this many hartree above the Fermi level.</summary>
    private const double Highest = 0.3;

    /// <summary>The lowest state is first sought this many hartree below a uniform gas's.</summary>
    private const double BandMargin = 0.1;

    /// <param name="workers">They make the quadratures.</param>
    /// <param name="model">The host.</param>
    /// <param name="fields">The self-consistent potential.</param>
    /// <param name="sites">The spheres' centres, in units of the host's cell.</param>
    public static Task<LocalSpectra> Compute(
        IWorkers workers,
        Model model,
        FieldMap fields,
        ImmutableArray<Vec3> sites
    )
    {
        // Narrower levels would need a box that is too large.
        double broadening = Math.Max(model.Smearing, ThermalLength.WarmSmearing);
        var setup = SetupFor(model, fields.CellGrid, broadening);

        var grid = fields.Grid;
        double atomicVolume =
            model.Crystal.Volume * model.Deformation.Determinant / model.Crystal.Atoms.Length;
        double radius = Math.Cbrt(3 * atomicVolume / (4 * Math.PI));
        Int3[] SphereAt(Vec3 site) =>
            PointsWithin(fields, site * model.Crystal.Cell * model.Deformation, radius);
        Int3[][] spheres = [.. sites.Select(SphereAt)];
        Int3[] points = [.. spheres.SelectMany(sphere => sphere).Distinct()];
        var potential = PotentialField.From(grid.Counts, fields.Potential) with
        {
            Nonlocal = NonlocalPotential.Of(fields.Atoms, grid),
        };

        QuadratureQuery<LocalSpectra> Query(SpectralBounds bounds)
        {
            double top = fields.FermiLevel + Highest;
            double[] energies = MathNet.Numerics.Generate.LinearSpaced(EnergyPoints, bounds.Low, top);
            var peaks = energies.Select(energy =>
                ChebyshevSeries.Tapered(
                    new FermiDirac(energy, broadening).Susceptibility,
                    bounds,
                    setup.Degree
                )
            );
            var probes = points.Select(point => new Probe(point));
            var work = new QuadratureWork(setup, [.. peaks], potential, [.. probes]);
            return new QuadratureQuery<LocalSpectra>(work, samples => Spectra(energies, samples));
        }

        LocalSpectra Spectra(double[] energies, ImmutableArray<Sample> samples)
        {
            var sampleAt = points.Zip(samples).ToDictionary();
            double statesPerSample = 2 * atomicVolume / grid.PointVolume;
            double Mean(Int3[] sphere, int energy) => sphere.Average(point => sampleAt[point].Values[energy]);
            double[] Spectrum(Int3[] sphere) =>
                [
                    .. Enumerable
                        .Range(0, EnergyPoints)
                        .Select(energy => statesPerSample * Mean(sphere, energy)),
                ];
            double[] fromFermiLevel = Array.ConvertAll(energies, energy => energy - fields.FermiLevel);
            return new LocalSpectra(fromFermiLevel, Array.ConvertAll(spheres, Spectrum));
        }

        double bandWidth = new ElectronGas(fields.Atoms.MeanDensity, model.Broadening.Width).FermiLevel;
        double lowestLevel = fields.FermiLevel - bandWidth - BandMargin;
        return workers.Answer(SpectralBounds.For(setup, lowestLevel, fields.Potential.Max()), Query);
    }

    /// <summary>No control variate helps a spectrum, so its box is that of the finest accuracy.</summary>
    private static QuadratureSetup SetupFor(Model model, Grid cellGrid, double broadening)
    {
        double length = Math.Min(ThermalLength.At(model, broadening), ThermalLength.Cold);
        double halfWidth = Accuracy.Fine.Box * Math.Max(length, BoxRule.ScreeningCloudLength);
        int order = BoxRule.OrderFor(cellGrid, StencilOrder, halfWidth);
        return new QuadratureSetup(cellGrid, StencilOrder, halfWidth, order);
    }

    /// <summary>
    /// The grid points near a Cartesian position. They are found as the sites of a lattice.
    /// </summary>
    private static Int3[] PointsWithin(FieldMap fields, Vec3 centre, double radius)
    {
        var grid = fields.Grid;
        var lattice = new Crystal(grid.Steps, [fields.Atoms.Atoms[0] with { Fractional = default }]);
        var near = Site.Around(lattice, centre * grid.Steps.Inverse, radius);
        return [.. near.Select(point => grid.Counts.PointAt(grid.Counts.IndexOf(point.Site.Cell)))];
    }
}
