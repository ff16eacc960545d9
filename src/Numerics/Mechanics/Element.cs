using Dft.Numerics.FiniteElements;
using Dft.Numerics.Relaxations;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// One element's periodic calculation, by the Cauchy-Born rule (the paper, appendix A): the lattice follows
/// the element's deformation, and the basis relaxes inside it. Supercells and molecules are solved alike.
/// </summary>
internal sealed class Element
{
    /// <summary>A first guess at the stiffness of a molecule's coordinates, in hartree per bohr².</summary>
    private const double BondStiffness = 1;

    private readonly UnitCellProblem cell;
    private readonly Action<int, double>? onIteration;

    /// <summary>The k-point solver of the last step, whose orbitals start the next.</summary>
    private UnitCellSolver? latest;

    private Element(UnitCellProblem cell, Action<int, double>? onIteration)
    {
        this.cell = cell;
        this.onIteration = onIteration;
    }

    private bool IsMolecule => cell.Settings.FiniteElements is { Isolated: true };

    /// <summary>Built at the first step, since most cells never move.</summary>
    private SpringModel Springs => field ??= SpringModel.Free(cell.Crystal);

    /// <param name="problem">What to solve. The solution is a pure function of it.</param>
    /// <param name="onIteration">Told the number and residual of each self-consistency iteration.</param>
    public static ElementSolution Solve(ElementProblem problem, Action<int, double>? onIteration = null)
    {
        var element = new Element(problem.Cell, onIteration);
        var atRest = new Vec3[problem.Cell.Reference.Atoms.Length];
        var start = element.Evaluate(problem.Cell, atRest, earlierIterations: 0);

        List<RelaxationStep> path = [];
        var relaxation = Synchronous.Result(
            new Relaxer(problem.ForceTolerance, problem.MaxSteps).Relax(
                start,
                Optimizer.At(atRest, element.Compliance, Optimizer.LongStep),
                beforeStep: state =>
                    path.Add(new RelaxationStep([.. state.Displacements], [.. state.Forces])),
                element.Evaluate
            )
        );

        var end = relaxation.End;
        return new ElementSolution(
            end.WarmStart with
            {
                Converged = relaxation.IsAtRest,
            },
            [.. end.Displacements],
            relaxation.Steps,
            end.Energy - start.Energy,
            [.. path]
        );
    }

    /// <summary>The force model of the solvers that find orbitals.</summary>
    private Task<Evaluation<UnitCellSolution>> Evaluate(Vec3[] shuffle, Evaluation<UnitCellSolution> last)
    {
        var shuffled = cell with
        {
            Reference = cell.Reference with { Atoms = cell.Crystal.Displaced(shuffle).Atoms },
            StartingPotential = last.WarmStart.Potential,
        };
        return Task.FromResult(Evaluate(shuffled, shuffle, last.WarmStart.Iterations));
    }

    private Evaluation<UnitCellSolution> Evaluate(
        UnitCellProblem shuffled,
        Vec3[] shuffle,
        int earlierIterations
    )
    {
        var electrons = shuffled.Settings.FiniteElements is null
            ? SolveByKPoints(shuffled)
            : FiniteElementSolver.Solve(shuffled, onIteration);
        var forces = RigidMotion.InternalForces(shuffled.Crystal, electrons.Forces, IsMolecule);
        var counted = electrons with { Iterations = earlierIterations + electrons.Iterations };
        return new Evaluation<UnitCellSolution>(shuffle, electrons.FreeEnergy, forces, counted)
        {
            IsValid = electrons.Converged,
        };
    }

    private UnitCellSolution SolveByKPoints(UnitCellProblem shuffled)
    {
        latest = new UnitCellSolver(shuffled, latest);
        return latest.Solve(onIteration);
    }

    private double[] Compliance(double[] forces) =>
        IsMolecule ? Fields.Scale(forces, 1 / BondStiffness) : Springs.Compliance(forces);
}
