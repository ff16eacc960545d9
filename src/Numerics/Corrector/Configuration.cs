using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The equations for the corrector, for one set of atomic positions. The corrector is the change that the
/// defects make to the perfect crystal's density and potential, ρ − ρᵖ and V − Vᵖ. It is computed only at the
/// sampling points, and interpolated between them (the paper, §6.2).
/// <para>
/// One pass of the self-consistency loop samples a potential, rebuilds the <see cref="Density"/> everywhere
/// from the samples, and takes a <see cref="Step"/> towards that density's own potential.
/// </para>
/// </summary>
internal sealed class Configuration(Predictor predictor, SamplingPoints sampling, Crystal atoms)
{
    public Predictor Predictor => predictor;

    public SamplingPoints Sampling => sampling;

    /// <summary>The block's atoms, at their present positions.</summary>
    public Crystal Atoms => atoms;

    /// <summary>Null unless the block has slipped, as it has around a dislocation or a fault.</summary>
    public FieldTransport? FieldTransport { get; } =
        predictor.Block.IsSlipped ? new FieldTransport(predictor.Block, atoms) : null;

    public Interaction Interaction { get; } = new(predictor.Space, atoms, predictor.Settings.Functional);

    /// <summary>The baseline's effective potential, which is the loop's first guess.</summary>
    public double[] BaselinePotential => Fields.Add(predictor.Potential, Baseline.PotentialChange);

    private Baseline Baseline => field ??= Baseline.For(predictor, atoms, FieldTransport);

    /// <summary>g = ∂ρᵖ/∂μ, over the block.</summary>
    private double[] Compressibility => field ??= CompressibilityOfBlock();

    /// <summary>
    /// A slipped block's response, with the control variate's correction ρᵖ − ρ̃[Vᵖ] moved along with the
    /// atoms. If that correction stayed on the lattice, it would pull the atoms back.
    /// </summary>
    /// <param name="response">What the sampling points found.</param>
    /// <param name="taperedCrystal">The quadrature's own fields for the perfect crystal's unit cell.</param>
    public Response Transported(Response response, Response taperedCrystal)
    {
        var correction = Fields.Subtract(predictor.Bulk.Density.AsSpan(), taperedCrystal.Density);
        var changeAtPoints = sampling.Pick(FieldTransport!.Change(correction));
        return response with { Density = Fields.Add(response.Density, changeAtPoints) };
    }

    /// <summary>
    /// The density at every grid point, from its samples (docs/method.md, "Coarse-graining the electrons").
    /// Let δρ and δV be measured from the baseline. Thomas-Fermi screening would give δρ = −g δV, and only
    /// the remainder r = δρ + g δV is interpolated. Past the last sampling point r = 0, so there δV dies
    /// within a few bohr.
    /// </summary>
    /// <param name="potential">The potential that was sampled.</param>
    /// <param name="response">What the sampling points found.</param>
    /// <param name="coupling">
    /// The λ of a <see cref="CouplingIntegral"/>: how far the potential has gone from the perfect crystal's
    /// to the defect's. The baseline goes equally far.
    /// </param>
    public double[] Density(double[] potential, Response response, double coupling = 1)
    {
        var potentialFromPredictor = Fields.Subtract(potential, predictor.Potential);
        var potentialFromBaseline = Fields.Add(potentialFromPredictor, Baseline.PotentialChange, -coupling);

        // A model of ρ − ρᵖ that needs no samples: the baseline's density, less g δV.
        var screening = predictor.Screening(Compressibility, potentialFromBaseline);
        var model = Fields.Subtract(Fields.Scale(Baseline.DensityChange, coupling), screening);

        var remainderAtPoints = Fields.Subtract(response.Density, sampling.Pick(model));
        var remainder = sampling.Interpolate(remainderAtPoints);

        var corrector = Fields.Add(model, remainder);
        return Fields.Add(predictor.Density, corrector);
    }

    /// <summary>
    /// The change that would make a potential self-consistent if the electrons responded as a uniform gas.
    /// Its mean is the shift that makes the block neutral, which is the same as solving for the Fermi level.
    /// </summary>
    /// <param name="potential">The potential that was sampled.</param>
    /// <param name="density">The density that it gave.</param>
    public double[] Step(double[] potential, double[] density)
    {
        var residual = Fields.Subtract(Interaction.Potential(density), potential);
        var step = predictor.Space.Transform.Convolve(residual, predictor.Preconditioner);

        double excessDensity = Fields.Sum(density) / density.Length - atoms.MeanDensity;
        double neutralisingShift = excessDensity / predictor.Gas.Response(0);
        for (int i = 0; i < step.Length; i++)
            step[i] += neutralisingShift;

        return step;
    }

    private double[] CompressibilityOfBlock()
    {
        if (FieldTransport is null)
            return predictor.Block.CellGrid.Tile(predictor.CellCompressibility, predictor.Block.Repeat);

        // In a slipped block g moves with the atoms. On the lattice it would be unstable in their cores.
        var transported = FieldTransport.Transported(predictor.CellCompressibility);
        var baselineDensity = Fields.Add(predictor.Density, Baseline.DensityChange);
        return [.. transported.Zip(baselineDensity, Predictor.StableCompressibility)];
    }
}
