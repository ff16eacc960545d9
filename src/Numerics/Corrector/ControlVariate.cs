using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>
/// Measures densities as ρ = ρᵖ + ρ̃[V] − ρ̃[Vᵖ], where ρ̃ is the quadrature and ρᵖ the exact k-point density.
/// The errors of the box and of the taper cancel in the difference, and the perfect crystal comes out exact.
/// </summary>
internal sealed class ControlVariate
{
    /// <summary>
    /// The series starts this many hartree below the lowest node. A bound that hugs the spectrum puts the Chebyshev nodes
    /// where the electrons are, so that K steps reach further.
    /// </summary>
    private const double Margin = 0.06;

    private readonly Predictor predictor;
    private readonly Orbits cellOrbits;
    private readonly ImmutableArray<Sample> perfect;

    private ControlVariate(Predictor predictor, QuadratureSetup setup, Orbits cellOrbits, ChebyshevSeries occupation, ImmutableArray<Sample> perfect) =>
        (this.predictor, Setup, this.cellOrbits, Occupation, this.perfect) = (predictor, setup, cellOrbits, occupation, perfect);

    public QuadratureSetup Setup { get; }

    public ChebyshevSeries Occupation { get; }

    /// <summary>The quadratures of the perfect crystal, which <see cref="Calibrated"/> needs the results of.</summary>
    public QuadratureWork Calibration =>
        new(Setup, Occupation, PotentialField.From(Setup.CellGrid.Counts, predictor.Bulk.Potential.AsSpan()), cellOrbits.Representatives);

    /// <summary>One with spectral bounds for the perfect crystal and for potentials like <paramref name="guess"/>, still to be calibrated.</summary>
    public static ControlVariate For(Predictor predictor, QuadratureSetup setup, bool useSymmetry, double[] guess)
    {
        var host = predictor.Cell.Host.Deformed(setup.CellGrid.Deformation);
        var orbits = new Orbits(setup.CellGrid.Counts, useSymmetry ? setup.CellGrid.Symmetries(host) : [SymmetryOperation.Identity]);
        double top = setup.Stencil().LargestEnergy() * 1.005 + Math.Max(guess.Max(), predictor.Bulk.Potential.Max()) + 0.25;
        return new(predictor, setup, orbits, ChebyshevSeries.TaperedOccupation(predictor.Statistics, new(predictor.Bulk.LowestLevel - Margin, top), setup.Order), []);
    }

    public ControlVariate Calibrated(ImmutableArray<Sample> samples) => new(predictor, Setup, cellOrbits, Occupation, samples);

    /// <summary>Null if the bounds held for these samples. Otherwise, as when a solute binds a state below the band, a wider one to calibrate.</summary>
    public ControlVariate? WidenedFor(ImmutableArray<Sample> samples)
    {
        double lowest = samples.Min(sample => sample.LowestNode);
        return lowest >= Occupation.Bounds.Low ? null
            : new(predictor, Setup, cellOrbits, ChebyshevSeries.TaperedOccupation(predictor.Statistics, Occupation.Bounds with { Low = lowest - Margin }, Setup.Order), []);
    }

    public QuadratureWork Work(double[] potential, SamplingPoints sampling) =>
        new(Setup, Occupation, PotentialField.From(predictor.Cell.Grid.Counts, potential), sampling.Points);

    /// <summary>ρ − ρᵖ at a sampling point. A state holds two electrons.</summary>
    public double DensityChange(Int3 point, Sample sample) =>
        2 / Setup.CellGrid.PointVolume * (sample.Value - perfect[cellOrbits[Setup.CellGrid.Counts.IndexOf(point)]].Value);
}
