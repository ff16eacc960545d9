using Dft.Numerics.Energies;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The free energy of a defect, by switching its potential on. With ΔH = H − Hᵖ and γ(λ) the density matrix of Hᵖ + λΔH,
/// ΔF = ∫₀¹ dλ Tr γ(λ) ΔH − ∫ (ρV − ρᵖVᵖ) + ΔE_interaction + μ ΔN.
/// The sampled part of the integrand is second order in ΔH, so it dies fast and its cluster sum is accurate,
/// which that of the energy density is not. The rule is Lobatto's, whose two ends are known already.
/// F is stationary, so its derivative by the smearing is the same integral over ∂γ/∂σ.
/// </summary>
internal sealed class CouplingIntegral
{
    private readonly CorrectorState state;
    private readonly double[] change;
    private readonly double[] weights;

    public CouplingIntegral(CorrectorState state, int innerPoints)
    {
        this.state = state;
        change = Fields.Subtract(state.Potential, state.Configuration.Predictor.Potential);
        (Couplings, weights) = Lobatto(innerPoints);
    }

    /// <summary>The values of λ that need sampling.</summary>
    public ImmutableArray<double> Couplings { get; }

    /// <summary>The inner nodes on [0, 1] and their weights. They are the zeros of the Jacobi polynomial P⁽¹˒¹⁾, by Golub and Welsch.</summary>
    public static (ImmutableArray<double> Nodes, double[] Weights) Lobatto(int innerPoints)
    {
        var decomposition = Matrix<double>.Build.Dense(innerPoints, innerPoints, (i, j) =>
            Math.Abs(i - j) == 1 && Math.Max(i, j) is var n ? Math.Sqrt(n * (n + 2.0) / ((2 * n + 1) * (2 * n + 3))) : 0).Evd(Symmetricity.Symmetric);
        double[] nodes = [.. decomposition.EigenValues.Select(x => x.Real)];
        return ([.. nodes.Select(x => (x + 1) / 2)], [.. nodes.Select((x, j) => 2.0 / 3 * Math.Pow(decomposition.EigenVectors[0, j], 2) / (1 - x * x))]);
    }

    public TrialHamiltonian At(double coupling) =>
        new(coupling == 1 ? state.Potential : Fields.Add(state.Configuration.Predictor.Potential, change, coupling), state.Configuration.Atoms, coupling);

    /// <summary>The block's free energy less the perfect block's.</summary>
    /// <param name="responses">At each of the <see cref="Couplings"/>.</param>
    /// <param name="projectors">The change in the exchanged projectors' energy at each of them, and then at one.</param>
    public Thermal FreeEnergyChange(IReadOnlyList<Response> responses, IReadOnlyList<Thermal> projectors)
    {
        var (configuration, density, potential) = (state.Configuration, state.ImprovedDensity, state.Potential);
        var (predictor, space) = (configuration.Predictor, configuration.Predictor.Space);
        Thermal Sampled(double coupling, Response response) => new(
            space.Integrate(Fields.Subtract(configuration.Density(At(coupling).Potential, response, coupling), predictor.Density), change),
            space.Integrate(configuration.Sampling.Interpolate(response.SmearingDerivative), change));
        var exact = predictor.ProjectorEnergy + new Thermal(
            space.Integrate(predictor.Density, change), space.Integrate(predictor.Cell.CellGrid.Tile(predictor.Bulk.SmearingDerivative.AsSpan(), predictor.Cell.Repeat), change));
        var band = exact + (1 - weights.Sum()) / 2 * (Sampled(1, state.Response) + projectors[^1])
            + Thermal.Sum(Couplings.Select((coupling, j) => weights[j] * (Sampled(coupling, responses[j]) + projectors[j])));
        double doubleCounting = space.Integrate(density, potential) - space.Integrate(predictor.Density, predictor.Potential);

        // The potential's mean is the multiplier for neutrality. With its term, a small excess charge costs only second order.
        double multiplier = Fields.Sum(Fields.Subtract(potential, configuration.Interaction.Potential(density))) / potential.Length;
        double excess = Fields.Sum(density) * space.Grid.PointVolume - configuration.Atoms.Electrons;
        double rest = configuration.Interaction.Energy(density) - predictor.InteractionEnergy - doubleCounting + multiplier * excess
            + predictor.Statistics.FermiLevel * (configuration.Atoms.Electrons - predictor.Cell.Perfect.Electrons);
        return band + new Thermal(rest, 0);
    }
}
