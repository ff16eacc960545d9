using Dft.Numerics.Energies;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The free energy of point defects, found by switching their potential on gradually (docs/method.md,
/// "The coupling integral"). It replaces the cluster sum of the energy density in the paper, §6.2.
/// <para>
/// Hᵖ, Vᵖ and ρᵖ are the perfect crystal's Hamiltonian, potential and density (see <see cref="Predictor"/>).
/// H, V and ρ are the self-consistent ones with the defects. The coupling λ leads from one to the other:
/// H(λ) = Hᵖ + λΔH, with ΔH = H − Hᵖ. Let γ(λ) be the density matrix of H(λ) at the crystal's Fermi level μ.
/// It is not made self-consistent. By the Hellmann-Feynman theorem, Tr γ(λ) ΔH is the derivative by λ of the
/// states' grand potential. So the free energy with the defects, less that without them, is
/// <code>
/// ΔF = ∫₀¹ dλ Tr γ(λ) ΔH      the change in the states' grand potential, or band term
///    − ∫ (ρV − ρᵖVᵖ)          double counting: the energy in V, which the band term includes
///    + ΔE_interaction         the electron-ion, Hartree, exchange-correlation and Ewald energies
///    + μ ΔN                   from grand potential to free energy, with ΔN the electrons added
/// </code>
/// ΔH is the local potential ΔV = V − Vᵖ, plus the projectors of the ions added, less those of the ions
/// taken away. Every atom must be on its site: the energy of a relaxation is found apart, from the forces.
/// </para>
/// <para>
/// The integrand is split as Tr γᵖ ΔH + Tr (γ(λ) − γᵖ) ΔH. The first part is known exactly, from k-points.
/// Only the second is sampled. It is second order in ΔH, so it dies fast with distance from the defects,
/// and a sum over sparse sampling points is accurate. Such a sum of the energy density is not.
/// </para>
/// <para>
/// F is stationary in the potential, so its derivative by the smearing σ is the same integral over ∂γ/∂σ.
/// Each <see cref="Thermal"/> below carries that derivative beside its energy.
/// </para>
/// </summary>
/// <remarks>
/// The caller samples the Hamiltonian <see cref="At"/> each of the <see cref="Couplings"/>, and gives the
/// answers to <see cref="FreeEnergyChange"/>.
/// </remarks>
internal sealed class CouplingIntegral
{
    private readonly CorrectorState state;
    private readonly Configuration configuration;
    private readonly Predictor predictor;

    /// <summary>ΔV = V − Vᵖ.</summary>
    private readonly double[] potentialChange;

    /// <summary>The weight of each of the <see cref="Couplings"/> in the integral over λ.</summary>
    private readonly double[] innerWeights;

    /// <param name="state">The converged solution with the defects.</param>
    /// <param name="innerPoints">How many values of λ to sample between 0 and 1.</param>
    public CouplingIntegral(CorrectorState state, int innerPoints)
    {
        this.state = state;
        configuration = state.Configuration;
        predictor = configuration.Predictor;
        potentialChange = Fields.Subtract(state.Potential, predictor.Potential);
        (Couplings, innerWeights) = Lobatto(innerPoints);
    }

    /// <summary>The values of λ that need sampling. They lie strictly between 0 and 1.</summary>
    public ImmutableArray<double> Couplings { get; }

    /// <summary>H(λ) = Hᵖ + λΔH.</summary>
    public TrialHamiltonian At(double coupling) => new(PotentialAt(coupling), configuration.Atoms, coupling);

    /// <summary>ΔF: the block's free energy less the perfect block's.</summary>
    /// <param name="responses">The sampled change in density at each of the <see cref="Couplings"/>.</param>
    /// <param name="projectors">
    /// The projectors' part of Tr (γ(λ) − γᵖ) ΔH at each of the couplings, and then at λ = 1.
    /// </param>
    public Thermal FreeEnergyChange(IReadOnlyList<Response> responses, IReadOnlyList<Thermal> projectors)
    {
        var density = state.ImprovedDensity;

        // ∫₀¹ dλ Tr γ(λ) ΔH
        Thermal bandTerm = BandTerm(responses, projectors);

        // ∫ (ρV − ρᵖVᵖ)
        double doubleCounting =
            Integrate(density, state.Potential) - Integrate(predictor.Density, predictor.Potential);

        // ΔE_interaction
        double interactionChange = configuration.Interaction.Energy(density) - predictor.InteractionEnergy;

        // μ ΔN
        double electronsAdded = configuration.Atoms.Electrons - predictor.Block.Perfect.Electrons;
        double reservoirTerm = predictor.Statistics.FermiLevel * electronsAdded;

        // This is not in the formula, because it vanishes at exact self-consistency.
        double neutralityTerm = NeutralityTerm(density);

        // At a fixed density and potential, only the band term depends on the smearing.
        double otherTerms = interactionChange - doubleCounting + neutralityTerm + reservoirTerm;
        return bandTerm + new Thermal(otherTerms, Slope: 0);
    }

    /// <summary>
    /// The inner nodes of Lobatto's rule on [0, 1], and their weights. The rule also has a node at each end,
    /// and those two share the rest of the weight equally.
    /// </summary>
    public static (ImmutableArray<double> Nodes, double[] Weights) Lobatto(int innerPoints)
    {
        // On [−1, 1] the inner nodes are those of the Gauss rule for the weight function 1 − x², that is,
        // the zeros of the Jacobi polynomial P⁽¹˒¹⁾. They are the eigenvalues of the matrix of those
        // polynomials' recurrence (Golub and Welsch, Math. Comp. 23, 221, 1969).
        var recurrence = Matrix<double>.Build.Dense(innerPoints, innerPoints);
        for (int n = 1; n < innerPoints; n++)
        {
            double offDiagonal = Math.Sqrt(n * (n + 2.0) / ((2 * n + 1) * (2 * n + 3)));
            recurrence[n - 1, n] = offDiagonal;
            recurrence[n, n - 1] = offDiagonal;
        }

        var eigensystem = recurrence.Evd(Symmetricity.Symmetric);
        var nodes = new double[innerPoints];
        var weights = new double[innerPoints];
        for (int j = 0; j < innerPoints; j++)
        {
            double x = eigensystem.EigenValues[j].Real;
            nodes[j] = (x + 1) / 2;

            // The factor is ∫ (1 − x²) dx = 4/3, halved for the shorter interval.
            double gaussWeight = 2.0 / 3 * Math.Pow(eigensystem.EigenVectors[0, j], 2);
            weights[j] = gaussWeight / (1 - x * x);
        }

        return ([.. nodes], weights);
    }

    /// <summary>
    /// ∫₀¹ dλ Tr γ(λ) ΔH. The sampled part is integrated by Lobatto's rule, whose two ends need no new
    /// density: at λ = 0 the sampled part is zero, and at λ = 1 the density is the converged state's.
    /// </summary>
    private Thermal BandTerm(IReadOnlyList<Response> responses, IReadOnlyList<Thermal> projectors)
    {
        Thermal innerSum = default;
        for (int j = 0; j < Couplings.Length; j++)
            innerSum += innerWeights[j] * SampledIntegrand(Couplings[j], responses[j], projectors[j]);

        double endWeight = (1 - innerWeights.Sum()) / 2;
        Thermal atFullCoupling = SampledIntegrand(1, state.Response, projectors[^1]);
        return ExactIntegrand() + endWeight * atFullCoupling + innerSum;
    }

    /// <summary>
    /// Tr γᵖ ΔH: the part of the integrand that is first order in ΔH, and the same at every λ.
    /// </summary>
    private Thermal ExactIntegrand()
    {
        var block = predictor.Block;
        var densityBySmearing = block.CellGrid.Tile(predictor.Bulk.SmearingDerivative.AsSpan(), block.Repeat);
        return predictor.ProjectorEnergy + EnergyInPotentialChange(predictor.Density, densityBySmearing);
    }

    /// <summary>Tr (γ(λ) − γᵖ) ΔH, which is ∫ (ρ(λ) − ρᵖ) ΔV plus the projectors' part.</summary>
    private Thermal SampledIntegrand(double coupling, Response response, Thermal projectorPart)
    {
        var density = configuration.Density(PotentialAt(coupling), response, coupling);
        var densityChange = Fields.Subtract(density, predictor.Density);
        var changeBySmearing = configuration.Sampling.Interpolate(response.SmearingDerivative);
        return EnergyInPotentialChange(densityChange, changeBySmearing) + projectorPart;
    }

    /// <summary>
    /// The mean of V, beyond that of the density's own potential, is the Lagrange multiplier that keeps the
    /// block neutral. This is that multiplier times the excess of electrons. With it, a small excess that the
    /// self-consistency loop has left changes the energy only in second order.
    /// </summary>
    private double NeutralityTerm(double[] density)
    {
        var potentialOffset = Fields.Subtract(state.Potential, configuration.Interaction.Potential(density));
        double multiplier = Fields.Sum(potentialOffset) / potentialOffset.Length;
        double electrons = Fields.Sum(density) * predictor.Space.Grid.PointVolume;
        return multiplier * (electrons - configuration.Atoms.Electrons);
    }

    /// <summary>V(λ) = Vᵖ + λΔV.</summary>
    private double[] PotentialAt(double coupling)
    {
        return coupling == 1 ? state.Potential : Fields.Add(predictor.Potential, potentialChange, coupling);
    }

    /// <summary>∫ ρ ΔV and ∫ ∂ρ/∂σ ΔV, for any density ρ.</summary>
    private Thermal EnergyInPotentialChange(double[] density, double[] densityBySmearing)
    {
        double energy = Integrate(density, potentialChange);
        double energyBySmearing = Integrate(densityBySmearing, potentialChange);
        return new Thermal(energy, energyBySmearing);
    }

    /// <summary>The integral over the block of a density times a potential.</summary>
    private double Integrate(double[] density, double[] potential)
    {
        return predictor.Space.Integrate(density, potential);
    }
}
