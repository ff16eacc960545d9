namespace Dft.Numerics.Scf;

/// <summary>Where a self-consistency loop ended.</summary>
/// <param name="State">That of the last iteration.</param>
/// <param name="Mixer">With the last iteration in it, so that another loop can go on from here.</param>
/// <param name="Residuals">That of each iteration.</param>
/// <param name="Converged">False if the loop reached its limit, or diverged.</param>
internal sealed record ScfResult<TState>(
    TState State,
    PulayMixer Mixer,
    ImmutableArray<double> Residuals,
    bool Converged
);

/// <summary>
/// The self-consistency loop of every solver, and the inner loop of the paper's Algorithm 1.
/// </summary>
/// <param name="Tolerance">The residual at which it stops, in hartree.</param>
/// <param name="MaxIterations">It gives up after this many.</param>
internal sealed record ScfLoop(double Tolerance, int MaxIterations)
{
    public const int DefaultMaxIterations = 60;

    /// <param name="map">The solver.</param>
    /// <param name="mixer">Empty, or with the history of an earlier loop.</param>
    /// <param name="onIteration">Told each iteration's number and residual.</param>
    public async Task<ScfResult<TState>> Converge<TState>(
        IKohnShamMap<TState> map,
        PulayMixer mixer,
        Action<int, double>? onIteration = null
    )
    {
        List<double> residuals = [];
        SpinField? potential = null;
        while (true)
        {
            var iterate = await (potential is null ? map.ApplyToFirstGuess() : map.Apply(potential));
            mixer = iterate.AddedTo(mixer);
            residuals.Add(iterate.Residual);
            onIteration?.Invoke(residuals.Count, iterate.Residual);

            bool converged = iterate.Residual <= Tolerance && iterate.StatesAreConverged;
            bool hopeless = residuals.Count >= MaxIterations || !double.IsFinite(iterate.Residual);
            if (converged || hopeless)
                return new ScfResult<TState>(iterate.State, mixer, [.. residuals], converged);

            potential = SpinField.Unflatten(mixer.NextInput(), iterate.Input.Channels.Length);
        }
    }
}
