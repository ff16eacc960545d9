using Dft.Numerics.Quadrature;
using Dft.Numerics.Relaxations;

namespace Dft.Numerics.Workflows;

/// <summary>
/// How the parts that several loops have go into a <see cref="SavedState"/>, and come back.
/// </summary>
internal static class SavedForms
{
    public static void PutMixer(this SavedState state, PulayMixer mixer)
    {
        state.PutList("mixer output", mixer.Outputs);
        state.PutList("mixer residual", mixer.Residuals);
    }

    public static PulayMixer Mixer(this SavedState state) =>
        new(state.List("mixer output"), state.List("mixer residual"));

    public static void PutSearch(this SavedState state, QuasiNewton search)
    {
        state.Put("search position", search.Position);
        state.Put("search last position", search.LastPosition);
        state.Put("search last force", search.LastForce);
        state.PutList("secant step", search.History.Select(secant => secant.Step));
        state.PutList("secant force drop", search.History.Select(secant => secant.ForceDrop));
    }

    public static QuasiNewton Search(this SavedState state)
    {
        var secants = state.List("secant step").Zip(state.List("secant force drop"));
        return new QuasiNewton(
            state.Numbers("search position"),
            state.NumbersIfAny("search last position"),
            state.NumbersIfAny("search last force"),
            [.. secants.Select(secant => new QuasiNewton.Secant(secant.First, secant.Second))]
        );
    }

    public static void PutWork(this SavedState state, PathIntegral work)
    {
        state.Put("work position", work.Position);
        state.Put("work step start", work.StepStart);
        state.Put("work force", work.Force);
        state.Put("work energy", work.Energy);
    }

    public static PathIntegral Work(this SavedState state) =>
        new(
            state.Numbers("work position"),
            state.NumbersIfAny("work step start"),
            state.Numbers("work force"),
            state.Number("work energy")
        );

    /// <summary>They must have stayed within their spectral bounds, which are not saved.</summary>
    public static void PutSamples(this SavedState state, string name, ImmutableArray<Sample> samples)
    {
        state.Put($"{name} lengths", [.. samples.Select(sample => (double)sample.Values.Length)]);
        state.Put($"{name} values", [.. samples.SelectMany(sample => sample.Values)]);
    }

    public static ImmutableArray<Sample> Samples(this SavedState state, string name, SpectralBounds bounds)
    {
        double[] values = state.Numbers($"{name} values");
        List<Sample> samples = [];
        int start = 0;
        foreach (double length in state.Numbers($"{name} lengths"))
        {
            samples.Add(new Sample([.. values.AsSpan(start, (int)length)], bounds));
            start += (int)length;
        }

        return [.. samples];
    }

    public static void PutBounds(this SavedState state, string name, SpectralBounds bounds) =>
        state.Put(name, [bounds.Low, bounds.High]);

    public static SpectralBounds Bounds(this SavedState state, string name) =>
        new(state.Numbers(name)[0], state.Numbers(name)[1]);
}
