using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Actors.Studies;

/// <summary>A molecule or a periodic cell on finite elements. It ends only on a mesh whose error indicator holds for the final state.</summary>
internal sealed class FiniteElementStudy(UnitCells unitCells, Notebook notebook)
{
    /// <summary>The mesh was chosen from a rough solution, before the atoms moved, so the final indicator may be this many times its bound.</summary>
    private const double Slack = 2;

    public async Task Run(Study study)
    {
        notebook.Note(found => found with { Atoms = study.Crystal.Atoms.Length });
        var (current, steps, unrelaxed) = (study, 0, default(double?));
        FiniteElementSettings? start = null;
        for (int round = 0; round <= MeshRule.MostRefinements; round++)
        {
            var (mesh, hidden) = await MeshAdaptation.Run(unitCells, current, start);
            var (solution, settings) = await unitCells.Bulk(current, new Rules(current).OnMesh(mesh));
            var (rule, before) = (new MeshRule(current), current.Crystal.Deformed(study.Deformation));
            var electrons = solution.Electrons with { Mesh = rule.WithHidden(mesh, solution.Electrons.Mesh!, hidden) };
            (steps, unrelaxed) = (steps + solution.Steps, unrelaxed ?? electrons.FreeEnergy - solution.RelaxationEnergy);
            notebook.Note(found => found with
            {
                CellSettings = settings,
                Residuals = electrons.Residuals,
                RelaxationSteps = study.Relax ? steps : 0,
                Path = study.Relax ? [.. found.Path, .. solution.Path.Select(stop => ResolvedAtom.All(before.Displaced(stop.Shuffle), stop.Forces))] : [],
            });
            current = current with { Crystal = UnitCells.Shuffled(current.Crystal, study.Deformation, solution) };
            if (rule.Suffices(electrons.Mesh!, Slack))
            {
                await Note(current, settings, electrons, electrons.FreeEnergy - unrelaxed.Value);
                return;
            }

            start = solution.Steps > 0 ? null : rule.Refined(mesh, electrons.Mesh!);
        }

        throw NotConvergedException.Mesh();
    }

    private async Task Note(Study study, UnitCellSettings settings, UnitCellSolution electrons, double relaxationEnergy)
    {
        var frozen = !study.FrozenCore ? null : await unitCells.Solve(
            "frozen core", new ElementProblem(new(study.Crystal, study.Deformation, settings with { FiniteElements = settings.FiniteElements! with { FrozenCore = true } })));
        var crystal = study.Crystal.Deformed(study.Deformation);
        foreach (string warning in new MeshRule(study).Warnings(electrons)) notebook.Warn(warning);
        notebook.Note(found => found with
        {
            Bulk = PerfectCrystal.Of(electrons),
            FreeEnergyPerAtom = electrons.FreeEnergy / crystal.Atoms.Length,
            RelaxationEnergy = study.Relax ? relaxationEnergy : null,
            ResolvedAtoms = ResolvedAtom.All(crystal, study.Relax ? Element.Internal(crystal, electrons.Forces, study.Isolated) : electrons.Forces),
            FiniteElements = electrons.Mesh! with { FrozenCore = frozen?.Electrons.Mesh!.FrozenCore },
            Fields = FieldMap.Of(crystal, settings, electrons),
        });
    }
}
