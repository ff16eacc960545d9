using Dft.Numerics.Bulk;
using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Inputs;

namespace Dft.Numerics.Problems.OnFiniteElements;

/// <summary>
/// A periodic cell on finite elements (the paper, §4), with pseudopotentials or bare nuclei.
/// </summary>
internal sealed record FiniteElementCellProblem(Model Model) : CrystalProblem(Model)
{
    /// <summary>Whether the all-electron result is compared with that for frozen cores.</summary>
    public bool FrozenCore { get; init; }

    public override Method Method => Method.FiniteElement;

    public MeshRule MeshRule => new(Model, isMolecule: false);

    protected override IOrbitalMethod BulkMethod => FiniteElementMethod.Instance;

    public override double PeakBytes() => FiniteElementPlan.PeakBytes(MeshRule);

    public override FiniteElementPlan Plan() => FiniteElementPlan.For(MeshRule, Relax, FrozenCore);

    public override async Task<Result> Solve(Workspace workspace) =>
        await new AdaptiveSolution(workspace, Relax, FrozenCore).Solve(MeshRule);
}
