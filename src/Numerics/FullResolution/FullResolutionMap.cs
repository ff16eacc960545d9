using Dft.Numerics.Quadrature;
using Dft.Numerics.Scf;

namespace Dft.Numerics.FullResolution;

/// <summary>
/// The Kohn-Sham map of a <see cref="SampledCell"/>. A quadrature needs the Fermi level before it starts, so
/// that level is mixed along with the potential, as one more value after the potential's last.
/// </summary>
internal sealed class FullResolutionMap : IKohnShamMap<SampledState>
{
    /// <summary>The lowest state is first sought this many hartree below the mean potential.</summary>
    private const double BandMargin = 0.1;

    /// <summary>Newton's step in μ is trusted this far, in hartree, or as far as the smearing.</summary>
    private const double TrustedShift = 0.1;

    private readonly SampledCell cell;
    private readonly double[] preconditioner;
    private readonly SampledInput firstGuess;

    /// <summary>
    /// Scaled by this, the Fermi level counts in the mixer as a shift of the whole potential.
    /// </summary>
    private readonly double levelScale;

    private SpectralBounds bounds;

    /// <param name="cell">The atoms.</param>
    /// <param name="earlier">The loop of some nearby atoms to go on from, if there was one.</param>
    public FullResolutionMap(SampledCell cell, ScfResult<SampledState>? earlier)
    {
        this.cell = cell;
        levelScale = Math.Sqrt(cell.Space.Grid.Size);

        // The inverse dielectric function of a uniform gas. The potential's mean is not screened.
        preconditioner = cell.Gas.Preconditioner(cell.Space.Wavenumbers);
        preconditioner[0] = 1;
        firstGuess = earlier is null
            ? ScreenedIons()
            : Unpack(earlier.Mixer.NextInput(), earlier.State.Input.Bounds);
    }

    public Task<ScfIterate<SampledState>> ApplyToFirstGuess() => Iterate(firstGuess);

    public Task<ScfIterate<SampledState>> Apply(SpinField potential) =>
        Iterate(Unpack(potential.Unpolarised, bounds));

    private async Task<ScfIterate<SampledState>> Iterate(SampledInput input)
    {
        var state = await cell.Sample(input);
        bounds = state.Input.Bounds;

        double[] output = cell.Interaction.Potential(state.Density);
        double[] step = cell.Space.Transform.Convolve(
            Fields.Subtract(output, input.Potential),
            preconditioner
        );
        double trusted = Math.Max(TrustedShift, cell.Smearing);
        return new ScfIterate<SampledState>(
            Input: Pack(input.Potential, input.FermiLevel),
            Step: Pack(step, Math.Clamp(state.FermiShift, -trusted, trusted)),
            Residual: double.Hypot(Fields.RootMeanSquare(step), state.FermiShift),
            state
        );
    }

    /// <summary>The ions' potential as a uniform gas would screen it, and that gas's Fermi level.</summary>
    private SampledInput ScreenedIons()
    {
        double[] uniform = [.. Enumerable.Repeat(cell.Crystal.MeanDensity, cell.Space.Grid.Size)];
        double[] potential = cell.Space.Transform.Convolve(
            cell.Interaction.Potential(uniform),
            preconditioner
        );
        double mean = Fields.Sum(potential) / potential.Length;
        var guessedBounds = SpectralBounds.For(cell.Setup, mean - BandMargin, potential.Max());
        return new SampledInput(potential, mean + cell.Gas.FermiLevel, guessedBounds);
    }

    private SpinField Pack(double[] potential, double fermiLevel) =>
        SpinField.WithoutSpin([.. potential, levelScale * fermiLevel]);

    private SampledInput Unpack(double[] mixed, SpectralBounds within) =>
        new(mixed[..^1], mixed[^1] / levelScale, within);
}
