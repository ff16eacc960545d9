using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Relaxations;
using Dft.Numerics.Scf;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.FullResolution;

/// <summary>A cell at full resolution, its self-consistent electrons, and its projectors' terms.</summary>
internal sealed record SampledSolution(
    SampledCell Cell,
    ScfResult<SampledState> Scf,
    ProjectorTerm[] Projectors
);

/// <summary>The <see cref="ForceModel{TWarmStart}"/> of a cell that is sampled at every point.</summary>
internal sealed class FullResolutionForceModel(
    IWorkers workers,
    UnitCellProblem problem,
    QuadratureSetup quadrature,
    RunLog log
)
{
    /// <summary>The passes over the grid that the stress takes, after the last loop.</summary>
    private const int StressPasses = 2;

    /// <summary>The evaluation with every atom where the problem has it.</summary>
    public Task<Evaluation<SampledSolution>> Start()
    {
        var cell = new SampledCell(workers, problem, quadrature);
        return Solve("self-consistency", cell, new Vec3[problem.Reference.Atoms.Length], earlier: null);
    }

    public Task<Evaluation<SampledSolution>> Evaluate(Vec3[] displacements, Evaluation<SampledSolution> last)
    {
        string stage = $"relaxation step {log.History.RelaxationSteps}, self-consistency";
        return Solve(stage, CellAt(displacements), displacements, last.WarmStart.Scf);
    }

    public SampledCell CellAt(Vec3[] displacements)
    {
        var atoms = problem.Crystal.Displaced(displacements).Atoms;
        var displaced = problem with { Reference = problem.Reference with { Atoms = atoms } };
        return new SampledCell(workers, displaced, quadrature);
    }

    private async Task<Evaluation<SampledSolution>> Solve(
        string stage,
        SampledCell cell,
        Vec3[] displacements,
        ScfResult<SampledState>? earlier
    )
    {
        var loop = new ScfLoop(problem.Settings.Tolerance, problem.Settings.MaxIterations);
        var map = new FullResolutionMap(cell, earlier);
        var scf = await new ScfStage(log, stage, StressPasses).Converge(loop, map, PulayMixer.Empty);

        var projectors = await cell.ProjectorTerms(scf.State);
        var forces = RigidMotion.WithoutDrift(cell.Forces(scf.State, projectors));
        var solution = new SampledSolution(cell, scf, projectors);
        return new Evaluation<SampledSolution>(
            displacements,
            cell.FreeEnergy(scf.State).Value,
            forces,
            solution
        );
    }
}
