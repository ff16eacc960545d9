using Dft.Numerics.Bulk;
using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.OnFiniteElements;

/// <summary>The first mesh of a calculation. Each finer one is checked when the run reaches it.</summary>
/// <param name="Rule">Chooses the mesh.</param>
/// <param name="Solves">What the calculation typically costs, in solves on that mesh.</param>
internal sealed record FiniteElementPlan(MeshRule Rule, int Solves) : Plan
{
    /// <summary>What a relaxation typically costs, in solves.</summary>
    private const int RelaxationSolves = 6;

    /// <summary>What a molecule's refinement adds, and what the comparison with frozen cores adds.</summary>
    private const int RefinementSolves = 2;
    private const int FrozenCoreSolves = 2;

    public override Discretisation Discretisation =>
        new(Rule.Model.Crystal.Atoms.Length, new MeshSolverRule(Rule).Settings(Rule.First()));

    public static double PeakBytes(MeshRule rule)
    {
        var (solve, check) = MeshCost.OfFirst(rule);
        return Math.Max(solve.Bytes, check.Bytes);
    }

    public static FiniteElementPlan For(MeshRule rule, bool relax, bool frozenCore)
    {
        var (solve, check) = MeshCost.OfFirst(rule);
        if ((solve.WhyTooLarge() ?? check.WhyTooLarge()) is { } reason)
            throw new CalculationException(reason);

        int solves =
            (relax ? RelaxationSolves : 1)
            + (rule.IsMolecule ? RefinementSolves : 0)
            + (frozenCore ? FrozenCoreSolves : 0);
        return new FiniteElementPlan(rule, solves);
    }

    public override double OrbitalWork() => FiniteElementMethod.Work(Rule, Solves);
}
