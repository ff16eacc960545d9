using Dft.Numerics.Inputs;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// Chooses k-meshes. A k-mesh is the same as a periodic supercell, and its error falls as exp(−span/ℓ), with
/// the span the distance between periodic images and ℓ the <see cref="ThermalLength"/>.
/// </summary>
internal sealed class KMeshRule
{
    /// <summary>A crystal with a gap is first tried as if its thermal length were this many bohr.</summary>
    private const double InsulatorLength = 7;

    /// <summary>Each further mesh that it tries has this many times the span.</summary>
    private const double SpanGrowth = 1.4;

    /// <summary>A cold predictor's span is shortened by this many thermal lengths at most.</summary>
    private const double MostSaved = 2;

    private readonly Model model;
    private readonly double metalSpan;

    private KMeshRule(Model model, double thermalLengths)
    {
        this.model = model;
        metalSpan = ThermalLength.Of(model) * thermalLengths;
    }

    /// <summary>The mesh at which a metal is converged.</summary>
    public Int3 Densest => model.Overrides.KMesh ?? KMesh.Spanning(model.Crystal.Cell, metalSpan);

    /// <summary>For a calculation whose results are the answer.</summary>
    public static KMeshRule For(Model model) => new(model, model.Accuracy.KSpan);

    /// <summary>
    /// For a predictor, which gives only an energy and a density. Their errors, unlike an elastic constant's,
    /// have a factor σ too, so a cold predictor needs fewer thermal lengths.
    /// </summary>
    public static KMeshRule ForPredictor(Model model)
    {
        double saved = ThermalLength.IsCold(model)
            ? Math.Min(MostSaved, Math.Log(ThermalLength.WarmSmearing / model.Smearing))
            : 0;
        return new KMeshRule(model, model.Accuracy.KSpan - saved);
    }

    /// <summary>
    /// The meshes to try, coarsest first. A metal needs the last. A crystal with a gap is converged long
    /// before a cold metal is, and may stop once two in a row agree.
    /// </summary>
    public ImmutableArray<Int3> Sequence()
    {
        bool mayHaveGap = model.Crystal.Electrons % 2 == 0;
        if (model.Overrides.KMesh is not null || !mayHaveGap)
            return [Densest];

        List<Int3> meshes = [];
        double span = model.Accuracy.KSpan * InsulatorLength;
        for (; span * SpanGrowth < metalSpan; span *= SpanGrowth)
            meshes.Add(KMesh.Spanning(model.Crystal.Cell, span));

        return [.. meshes.Append(Densest).Distinct()];
    }
}
