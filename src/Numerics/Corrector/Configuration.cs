using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;

namespace Dft.Numerics.Corrector;

/// <summary>The coarse-grained Kohn-Sham problem for one set of atomic positions.</summary>
internal sealed class Configuration(Predictor predictor, SamplingPoints sampling, Crystal atoms)
{
    private readonly Baseline baseline = Baseline.For(predictor, atoms);

    public Predictor Predictor => predictor;

    public SamplingPoints Sampling => sampling;

    public Crystal Atoms => atoms;

    public Interaction Interaction { get; } = new(predictor.Space, atoms, predictor.Settings.Functional);

    /// <summary>The effective potential of the baseline, which is the first guess.</summary>
    public double[] BaselinePotential => Fields.Add(predictor.Potential, baseline.Potential);

    /// <summary>
    /// The density everywhere, from samples of it in a potential. With δ measured from the baseline, what is interpolated is the
    /// remainder r = δρ + g δV that Thomas-Fermi screening misses. Past the last sample r = 0, so δV dies within a few bohr.
    /// </summary>
    /// <param name="potential">The potential that was sampled.</param>
    /// <param name="response">What the sampling points found.</param>
    /// <param name="coupling">How far the potential is along the way from the perfect crystal's; the baseline goes as far.</param>
    public double[] Density(double[] potential, Response response, double coupling = 1)
    {
        var screening = predictor.Screening(Fields.Add(Fields.Subtract(potential, predictor.Potential), baseline.Potential, -coupling));
        var model = Fields.Subtract(Fields.Scale(baseline.Density, coupling), screening);
        var counts = predictor.Cell.Grid.Counts;
        var remainder = sampling.Interpolate([.. sampling.Points.Select((point, p) => response.Density[p] - model[counts.IndexOf(point)])]);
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
