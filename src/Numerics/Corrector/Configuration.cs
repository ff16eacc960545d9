using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;

namespace Dft.Numerics.Corrector;

/// <summary>The coarse-grained Kohn-Sham problem for one set of atomic positions.</summary>
internal sealed class Configuration(Predictor predictor, SamplingPoints sampling, Crystal atoms)
{
    public Predictor Predictor => predictor;

    public SamplingPoints Sampling => sampling;

    public Crystal Atoms => atoms;

    /// <summary>Null unless the block has slipped.</summary>
    public FieldTransport? FieldTransport { get; } = predictor.Cell.IsSlipped ? new(predictor.Cell, atoms) : null;

    public Interaction Interaction { get; } = new(predictor.Space, atoms, predictor.Settings.Functional);

    /// <summary>The effective potential of the baseline, which is the first guess.</summary>
    public double[] BaselinePotential => Fields.Add(predictor.Potential, Baseline.Potential);

    private Baseline Baseline => field ??= Baseline.For(predictor, atoms, FieldTransport);

    /// <summary>In a slipped block it goes with the atoms. Left on the lattice, it would be unstable in their cores.</summary>
    private double[] Compressibility => field ??= FieldTransport is null ? predictor.Cell.CellGrid.Tile(predictor.CellCompressibility, predictor.Cell.Repeat)
        : [.. FieldTransport.Transported(predictor.CellCompressibility).Zip(Fields.Add(predictor.Density, Baseline.Density), Predictor.Stable)];

    /// <summary>In a slipped block, the control variate ρᵖ − ρ̃[Vᵖ] goes with the atoms. Left on the lattice, it would pull them back.</summary>
    public Response Transported(Response response, Response taperedCrystal) =>
        response with { Density = Fields.Add(response.Density, sampling.Pick(FieldTransport!.Change(Fields.Subtract(predictor.Bulk.Density.AsSpan(), taperedCrystal.Density)))) };

    /// <summary>
    /// The density everywhere, from samples of it in a potential. With δ measured from the baseline, what is interpolated is the
    /// remainder r = δρ + g δV that Thomas-Fermi screening misses. Past the last sample r = 0, so δV dies within a few bohr.
    /// </summary>
    /// <param name="potential">The potential that was sampled.</param>
    /// <param name="response">What the sampling points found.</param>
    /// <param name="coupling">How far the potential is along the way from the perfect crystal's; the baseline goes as far.</param>
    public double[] Density(double[] potential, Response response, double coupling = 1)
    {
        var screening = predictor.Screening(Compressibility, Fields.Add(Fields.Subtract(potential, predictor.Potential), Baseline.Potential, -coupling));
        var model = Fields.Subtract(Fields.Scale(Baseline.Density, coupling), screening);
        var remainder = sampling.Interpolate(Fields.Subtract(response.Density, sampling.Pick(model)));
        return Fields.Add(predictor.Density, Fields.Add(model, remainder));
    }

    /// <summary>
    /// The change that would make a potential self-consistent if the electrons responded as a uniform gas. Its mean is the
    /// shift that makes the block neutral, which is the same as solving for the Fermi level.
    /// </summary>
    public double[] Step(double[] potential, double[] density)
    {
        var step = predictor.Space.Transform.Convolve(Fields.Subtract(Interaction.Potential(density), potential), predictor.Preconditioner);
        double shift = (Fields.Sum(density) / density.Length - atoms.MeanDensity) / predictor.Gas.Response(0);
        for (int i = 0; i < step.Length; i++) step[i] += shift;
        return step;
    }
}
