namespace Dft.Numerics.Scf;

/// <summary>What the mixer may keep of its earlier iterations.</summary>
internal enum MixerHistory
{
    /// <summary>They are of the same map.</summary>
    Keep,

    /// <summary>They are of a map nearby, as when atoms have moved: their differences still hold.</summary>
    Shift,

    /// <summary>They are of another map.</summary>
    Discard,
}

/// <summary>One application of a <see cref="IKohnShamMap{TState}"/>.</summary>
/// <param name="Input">The potential that went in, scaled as the mixer should compare its parts.</param>
/// <param name="Step">The potential that came out less the input, preconditioned and scaled alike.</param>
/// <param name="Residual">The size of that step, in hartree.</param>
/// <param name="State">The solver's own record of the iteration.</param>
internal sealed record ScfIterate<TState>(SpinField Input, SpinField Step, double Residual, TState State)
{
    /// <summary>False while an iterative eigensolver is too rough for the residual to be trusted.</summary>
    public bool StatesAreConverged { get; init; } = true;

    public MixerHistory History { get; init; } = MixerHistory.Keep;

    public PulayMixer AddedTo(PulayMixer mixer) =>
        History switch
        {
            MixerHistory.Keep => mixer.With(Input.Flatten(), Step.Flatten()),
            MixerHistory.Shift => mixer.MovedTo(Input.Flatten(), Step.Flatten()),
            _ => PulayMixer.Empty.With(Input.Flatten(), Step.Flatten()),
        };
}
