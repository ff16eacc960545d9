namespace Dft.Numerics.Inputs;

/// <summary>
/// The settings that a user has fixed, which are the keys of [numerics] in docs/jobs.md. Where one is null,
/// the rule that owns that setting chooses it.
/// </summary>
internal sealed record Overrides
{
    public Int3? Grid { get; init; }

    public int? StencilOrder { get; init; }

    public Int3? KMesh { get; init; }

    public double? BoxHalfWidth { get; init; }

    public int? QuadratureOrder { get; init; }

    public double? WideBoxHalfWidth { get; init; }

    public Int3? WideBoxGrid { get; init; }

    public double? ResolvedRadius { get; init; }

    public double? FullRadius { get; init; }

    public double? SampledRadius { get; init; }

    public int? CouplingPoints { get; init; }

    public double? ScfTolerance { get; init; }

    public int? MaxScfIterations { get; init; }

    public bool? Symmetry { get; init; }

    public double? ForceTolerance { get; init; }

    public int? MaxRelaxationSteps { get; init; }

    public bool? ShareElements { get; init; }

    public int? ElementOrder { get; init; }

    public double? ElementSize { get; init; }

    public double? MeshTolerance { get; init; }

    public double? Vacuum { get; init; }

    public bool? Enrichment { get; init; }

    public bool? SpectrumSplitting { get; init; }

    /// <summary>Whether elements may share unit-cell calculations, which they do by default.</summary>
    public bool SharesElements => ShareElements ?? true;

    /// <summary>Whether any of the three radii around a defect is fixed.</summary>
    public bool HasRadii => (ResolvedRadius ?? FullRadius ?? SampledRadius) is not null;
}
