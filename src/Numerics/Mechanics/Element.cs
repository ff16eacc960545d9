using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Mechanics;

/// <summary>An element's unit-cell calculation.</summary>
/// <param name="Cell">The crystal and the element's deformation of it.</param>
/// <param name="ForceTolerance">The atoms of the basis shuffle until no force is larger. Infinity holds them.</param>
/// <param name="MaxSteps">The shuffle gives up after this many moves.</param>
internal sealed record ElementProblem(UnitCellProblem Cell, double ForceTolerance = double.PositiveInfinity, int MaxSteps = 40);

/// <param name="Electrons">The state at the final positions; its iterations are the total over all steps.</param>
/// <param name="Shuffle">Each atom's Cartesian displacement from where the deformation alone puts it. They sum to zero.</param>
/// <param name="Steps">The number of times that the atoms moved.</param>
/// <param name="RelaxationEnergy">What the free energy gained by that.</param>
/// <param name="Path">Where they were before each move.</param>
internal sealed record ElementSolution(UnitCellSolution Electrons, ImmutableArray<Vec3> Shuffle, int Steps, double RelaxationEnergy, ImmutableArray<Stop> Path);

/// <summary>Each atom's displacement and force, on the way to rest.</summary>
internal sealed record Stop(ImmutableArray<Vec3> Shuffle, ImmutableArray<Vec3> Forces);

/// <summary>The Cauchy-Born rule: the lattice follows the element's deformation, and the basis relaxes inside it.</summary>
internal static class Element
{
    /// <summary>No atom moves further than this, in bohr, along an axis in one step.</summary>
    private const double LongestStep = 0.25;

    /// <summary>A first guess at the stiffness of a molecule's coordinates, in hartree per bohr².</summary>
    private const double BondStiffness = 1;

    public static ElementSolution Solve(ElementProblem problem, Action<int, double>? onIteration = null)
    {
        var (crystal, isolated) = (problem.Cell.Crystal, problem.Cell.Settings.FiniteElements is { Isolated: true });
        var springs = new Lazy<SpringModel>(() => SpringModel.Free(crystal));
        var search = QuasiNewton.At(new double[3 * crystal.Atoms.Length]);
        var (cell, iterations, unrelaxed, path) = (problem.Cell, 0, 0.0, ImmutableArray<Stop>.Empty);
        for (int step = 0; ; step++)
        {
            var electrons = cell.Settings.FiniteElements is null ? UnitCellSolver.Solve(cell, onIteration) : FiniteElementSolver.Solve(cell, onIteration);
            iterations += electrons.Iterations;
            if (step == 0) unrelaxed = electrons.FreeEnergy;
            var forces = Internal(cell.Crystal, electrons.Forces, isolated);
            ImmutableArray<Vec3> shuffle = [.. Vec3.Unflatten(search.Position)];
            bool relaxed = forces.Max(force => force.Length) <= problem.ForceTolerance;
            if (relaxed || !electrons.Converged || step >= problem.MaxSteps)
                return new(electrons with { Iterations = iterations, Converged = electrons.Converged && relaxed }, shuffle, step, electrons.FreeEnergy - unrelaxed, path);

            path = path.Add(new(shuffle, [.. forces]));
            search = search.Advance(Vec3.Flatten(forces), isolated ? force => Fields.Scale(force, 1 / BondStiffness) : springs.Value.Compliance, LongestStep);
            cell = problem.Cell with { Reference = problem.Cell.Reference with { Atoms = crystal.Displaced(Vec3.Unflatten(search.Position)).Atoms }, StartingPotential = electrons.Potential };
        }
    }

    /// <summary>The forces without their mean, and for a molecule without their torque, which only its mesh exerts.</summary>
    public static Vec3[] Internal(Crystal crystal, IReadOnlyList<Vec3> forces, bool isolated)
    {
        var balanced = WithoutDrift(forces);
        if (!isolated) return balanced;
        var arms = WithoutDrift([.. crystal.Atoms.Select(atom => atom.Fractional * crystal.Cell)]);

        // The ridge stands in for a linear molecule's inertia about its own axis.
        var inertia = Mat3.Sum(arms.Select(arm => (arm.LengthSquared + 1e-8) * Mat3.Identity - arm.Outer(arm)));
        var spin = Vec3.Sum(arms.Zip(balanced, (arm, force) => arm.Cross(force))) * inertia.Inverse;
        return [.. balanced.Zip(arms, (force, arm) => force - spin.Cross(arm))];
    }

    /// <summary>Takes away the mean force, which only the grid exerts, so that a periodic cell does not slide over it.</summary>
    public static Vec3[] WithoutDrift(IReadOnlyList<Vec3> forces)
    {
        var mean = Vec3.Sum(forces) / forces.Count;
        return [.. forces.Select(force => force - mean)];
    }
}
