using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Studies;

/// <summary>
/// Local densities of states: n(E) = 2 ∫ ⟨x| −f′(H − E) |x⟩ dx over a sphere of one atom's volume, broadened by a Fermi function.
/// So the integral of n up to the Fermi level is the sphere's number of electrons.
/// </summary>
/// <param name="Energies">From the Fermi level.</param>
/// <param name="BySite">States per hartree, at each energy.</param>
internal sealed record LocalSpectra(double[] Energies, double[][] BySite)
{
    private const int Points = 120;

    /// <summary>The energies end this many hartree above the Fermi level.</summary>
    private const double Highest = 0.3;

    public static SpectralBounds FirstBounds(Study study, FieldMap fields) => SpectralBounds.For(
        new BoxRule(study).Spectrum(fields.CellGrid).Setup, fields.FermiLevel - new ElectronGas(fields.Atoms.MeanDensity, study.Smearing).FermiLevel - 0.1, fields.Potential.Max());

    public static QuadratureQuery<LocalSpectra> Ask(Study study, FieldMap fields, SpectralBounds bounds)
    {
        var ((broadening, setup), grid, volume) = (new BoxRule(study).Spectrum(fields.CellGrid), fields.Grid, study.Crystal.Volume * study.Deformation.Determinant / study.Crystal.Atoms.Length);
        double[] levels = MathNet.Numerics.Generate.LinearSpaced(Points, bounds.Low, fields.FermiLevel + Highest);
        Int3[][] spheres = [.. study.SpectrumSites.Select(site => Site.Around(
            new(grid.Steps, [fields.Atoms.Atoms[0] with { Fractional = default }]), site * study.Crystal.Cell * study.Deformation * grid.Steps.Inverse, Math.Cbrt(3 * volume / (4 * Math.PI)))
            .Select(point => grid.Counts.PointAt(grid.Counts.IndexOf(point.Site.Cell))).ToArray())];
        Int3[] points = [.. spheres.SelectMany(sphere => sphere).Distinct()];
        var work = new QuadratureWork(
            setup, [.. levels.Select(level => ChebyshevSeries.Tapered(new FermiDirac(level, broadening).Susceptibility, bounds, setup.Degree))],
            PotentialField.From(grid.Counts, fields.Potential) with { Nonlocal = NonlocalPotential.Of(fields.Atoms, grid) }, [.. points.Select(point => new Probe(point))]);
        return new(work, samples =>
        {
            var byPoint = points.Zip(samples).ToDictionary();
            return new(
                Array.ConvertAll(levels, level => level - fields.FermiLevel),
                [.. spheres.Select(sphere => levels.Select((_, e) => 2 * volume / grid.PointVolume * sphere.Average(point => byPoint[point].Values[e])).ToArray())]);
        });
    }
}
