using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>One iterate of the coarse-grained self-consistency loop: a potential, and the density that it gave.</summary>
internal sealed record SelfConsistency(Configuration Configuration, double[] Potential, double[] Density, PulayMixer Mixer)
{
    /// <summary>The preconditioned residual's norm, spread over one atom's volume so that it does not depend on the block's size.</summary>
    public double Residual => Fields.RootMeanSquare(Step) * Math.Sqrt(Configuration.Predictor.Cell.Perfect.Atoms.Length);

    private double[] Step => Mixer.Residuals[^1];

    /// <param name="configuration">The atoms.</param>
    /// <param name="potential">The potential that was sampled.</param>
    /// <param name="variate">Turns the samples into densities.</param>
    /// <param name="samples">One for each sampling point.</param>
    /// <param name="last">The iterate before, perhaps for other positions of the atoms, whose history the mixer goes on from.</param>
    public static SelfConsistency From(Configuration configuration, double[] potential, ControlVariate variate, ImmutableArray<Sample> samples, SelfConsistency? last)
    {
        var density = configuration.Density(potential, variate, samples);
        var step = configuration.Step(potential, density);
        return new(configuration, potential, density,
            last is null || last.Configuration == configuration ? (last?.Mixer ?? PulayMixer.Empty).With(potential, step) : last.Mixer.MovedTo(potential, step));
    }

    /// <summary>A guess at the iterations still needed: each has been seen to gain a factor of about six.</summary>
    public int IterationsTo(double tolerance) => Residual > tolerance && double.IsFinite(Residual) ? (int)Math.Ceiling(Math.Log(Residual / tolerance, 6)) : 0;

    /// <summary>The potential to try next. If the atoms have moved, the corrector stays and the baseline moves with them.</summary>
    public double[] NextPotential(Configuration next) =>
        next == Configuration ? Mixer.NextInput() : Fields.Add(next.BaselinePotential, Fields.Subtract(Mixer.NextInput(), Configuration.BaselinePotential));

    /// <summary>Hellmann-Feynman forces. They are first order in the residual, so the gas's answer to it is added to the density first.</summary>
    public Vec3[] Forces(IReadOnlyList<int> atoms)
    {
        var predictor = Configuration.Predictor;
        var answer = predictor.Space.Transform.Convolve(Step, Array.ConvertAll(predictor.Space.Wavenumbers, predictor.Gas.Response));
        return Configuration.Interaction.Forces(Fields.Subtract(Density, answer), atoms);
    }
}
