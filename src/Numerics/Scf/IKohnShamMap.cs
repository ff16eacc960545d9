namespace Dft.Numerics.Scf;

/// <summary>
/// One solver's way from a potential to the density of its states, and from that density to a better
/// potential. Self-consistency is the fixed point of this map (the paper, §2.8).
/// </summary>
/// <typeparam name="TState">What the solver needs of the last iteration, for energies and forces.</typeparam>
internal interface IKohnShamMap<TState>
{
    /// <summary>Applies the map to the solver's own first guess.</summary>
    Task<ScfIterate<TState>> ApplyToFirstGuess();

    /// <summary>Applies it to a potential from the mixer, in the form of an iterate's input.</summary>
    Task<ScfIterate<TState>> Apply(SpinField potential);
}
