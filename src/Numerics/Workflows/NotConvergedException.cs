using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Workflows;

/// <summary>A loop reached its limit. The message names the loop, how far it got, and the cure.</summary>
internal sealed class NotConvergedException(string message) : Exception(message)
{
    public static NotConvergedException Electrons(
        string stage,
        double residual,
        int iterations,
        double tolerance
    ) =>
        new(
            $"{stage}: the residual was {residual:0.0e0} Ha after {iterations} iterations, "
                + $"against a tolerance of {tolerance:0.0e0} Ha; "
                + "raise numerics.max_scf_iterations or the smearing"
        );

    public static NotConvergedException Atoms(double force, int steps) =>
        new(
            $"the largest force was {force:0.0e0} Ha/bohr after {steps} relaxation steps; "
                + "raise numerics.max_relaxation_steps"
        );

    public static NotConvergedException Spectrum(SpectralBounds bounds) =>
        new(
            $"the spectrum kept outgrowing its bounds, which reached {bounds.Low:G3} to {bounds.High:G3} Ha; "
                + "raise the smearing or the accuracy"
        );
}
