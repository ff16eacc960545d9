using Dft.Numerics.Quadrature;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The free energy of a defect, by switching its potential on. With ΔV = V − Vᵖ and ρ(λ) the density in Vᵖ + λΔV,
/// ΔF = ∫₀¹ dλ ∫ ρ(λ) ΔV − ∫ (ρV − ρᵖVᵖ) + ΔE_interaction + μ ΔN.
/// The sampled part of the integrand is second order in ΔV, so it dies fast and its cluster sum is accurate,
/// which that of the energy density is not. The rule is Lobatto's, whose two ends are known already.
/// </summary>
internal sealed class CouplingIntegral
{
    private readonly SelfConsistency state;
    private readonly double[] change;
    private readonly double[] weights;

    public CouplingIntegral(SelfConsistency state, int innerPoints)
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

    public double[] PotentialAt(double coupling) => Fields.Add(state.Configuration.Predictor.Potential, change, coupling);

    /// <summary>The block's free energy less the perfect block's, from the samples at each of the <see cref="Couplings"/>.</summary>
    public double FreeEnergyChange(ControlVariate variate, IReadOnlyList<ImmutableArray<Sample>> samples)
    {
        var (configuration, density, potential) = (state.Configuration, state.Density, state.Potential);
        var (predictor, space) = (configuration.Predictor, configuration.Predictor.Space);
        double band = (1 - weights.Sum()) / 2 * space.Integrate(Fields.Add(predictor.Density, density), change)
            + Couplings.Select((coupling, j) => weights[j] * space.Integrate(configuration.Density(PotentialAt(coupling), variate, samples[j], coupling), change)).Sum();
        double doubleCounting = space.Integrate(density, potential) - space.Integrate(predictor.Density, predictor.Potential);

        // The potential's mean is the multiplier for neutrality. With its term, a small excess charge costs only second order.
        double multiplier = Fields.Sum(Fields.Subtract(potential, configuration.Interaction.Potential(density))) / potential.Length;
        double excess = Fields.Sum(density) * space.Grid.PointVolume - configuration.Atoms.Electrons;
        return band - doubleCounting + configuration.Interaction.Energy(density) - predictor.InteractionEnergy + multiplier * excess
            + predictor.Statistics.FermiLevel * (configuration.Atoms.Electrons - predictor.Cell.Perfect.Electrons);
    }
}
