using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Inputs;
using Dft.Numerics.Relaxations;

namespace Dft.Numerics.Problems.OnFiniteElements;

/// <summary>
/// A molecule in a vacuum, on finite elements (the paper, §4). The model's cell is only a frame for the
/// atoms' positions, and is far larger than they are.
/// </summary>
internal sealed record MoleculeProblem(Model Model) : Problem(Model)
{
    /// <summary>Whether the all-electron result is compared with that for frozen cores.</summary>
    public bool FrozenCore { get; init; }

    public override Method Method => Method.FiniteElement;

    public override Relaxer Relaxer => Relaxer.For(Model, isMolecule: true);

    public MeshRule MeshRule => new(Model, isMolecule: true);

    public override double PeakBytes() => FiniteElementPlan.PeakBytes(MeshRule);

    public override FiniteElementPlan Plan() => FiniteElementPlan.For(MeshRule, Relax, FrozenCore);

    public override async Task<Result> Solve(Workspace workspace) =>
        await new AdaptiveSolution(workspace, Relax, FrozenCore).Solve(MeshRule);
}
