using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements;
using Dft.Numerics.Potentials;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Seed;

namespace Dft.Bench;

/// <summary>Finite-element studies that are solved in this process, on meshes of the benchmark's choosing.</summary>
internal static class Molecules
{
    private const double Frame = 1024;

    public static Study Of(params (Ion Ion, Vec3 Position)[] atoms) => new()
    {
        Crystal = new(Frame * Mat3.Identity, [.. atoms.Select(atom => new Atom(atom.Ion, atom.Position / Frame))]),
        Isolated = true,
        Smearing = 0.02 / Units.EvPerHartree,
        Method = Method.FiniteElement,
    };

    /// <summary>The energy is second order in the residual, so a loose loop gives it to under a microhartree.</summary>
    public static UnitCellSolution Solve(Study study, FiniteElementSettings mesh)
    {
        var solution = FiniteElementSolver.Solve(new(study.Crystal, Mat3.Identity, new Rules(study).OnMesh(mesh) with { Tolerance = 1e-4 }));
        return solution.Converged ? solution : throw new InvalidOperationException($"The loop stopped at a residual of {solution.Residual}.");
    }
}
