using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The numerical settings of a coarse-grained calculation, beside those of its predictor. Radii are measured
/// from the nearest defect, in bohr.
/// </summary>
internal record CorrectorSettings
{
    /// <summary>The stencil, box and order on the fine grid.</summary>
    public required QuadratureSetup Quadrature { get; init; }

    /// <summary>Those of the wide box on its coarse grid, if the run needs one.</summary>
    public required QuadratureSetup? WideBox { get; init; }

    /// <summary>Atoms within it get Hellmann-Feynman forces.</summary>
    public required double ResolvedRadius { get; init; }

    /// <summary>Every grid point within it is sampled.</summary>
    public required double FullRadius { get; init; }

    /// <summary>No point beyond it is sampled.</summary>
    public required double SampledRadius { get; init; }

    /// <summary>The number of inner points of the <see cref="CouplingIntegral"/>.</summary>
    public required int CouplingPoints { get; init; }

    /// <summary>The residual at which the self-consistency loop stops.</summary>
    public required double Tolerance { get; init; }

    public required int MaxIterations { get; init; }

    /// <summary>Whether equivalent points share one quadrature.</summary>
    public required bool UseSymmetry { get; init; }

    public ImmutableArray<QuadratureSetup> Levels => WideBox is null ? [Quadrature] : [Quadrature, WideBox];

    public virtual SamplingPoints SamplingPointsIn(DefectBlock block) =>
        new(block, FullRadius, SampledRadius, UseSymmetry);
}
