using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;

namespace Dft.Actors.Studies;

/// <summary>A perfect crystal, or defects in a periodic supercell, by the k-point solver alone.</summary>
internal sealed class BlochStudy(UnitCells unitCells, Notebook notebook)
{
    public async Task Run(Study study)
    {
        var (rules, repeat) = (new Rules(study), study.Repeat ?? Int3.One);
        notebook.Note(found => found with { Atoms = study.SupercellAtoms });
        var (bulk, settings) = await unitCells.Bulk(study, rules.Bloch());
        var host = UnitCells.Shuffled(study.Crystal, study.Deformation, bulk);

        // The supercell's k-points unfold to the bulk's, so that their errors cancel.
        var mesh = ((Vec3)settings.KMesh).Over(repeat).Ceiling();
        if (!study.Defects.IsEmpty && mesh.Times(repeat) != settings.KMesh)
            (bulk, settings) = await unitCells.Bulk(study with { Overrides = study.Overrides with { KMesh = mesh.Times(repeat) } }, settings);
        notebook.Note(found => found with { CellSettings = settings });
        var block = new DefectCell(host, new(host.Cell, study.Deformation, settings.Grid), repeat, periodic: true, study.Defects);
        var perAtom = PerfectCrystal.Of(bulk.Electrons).FreeEnergyPerAtom;
        if (study.Defects.IsEmpty)
        {
            Note(study, bulk, block.Defective, perAtom.Value, [.. block.Sites.Select(site => bulk.Electrons.Forces[site.Basis])], bulk);
            Picture(study.Crystal.Deformed(study.Deformation), block.CellGrid, Int3.One, bulk, null);
            return;
        }

        var supercell = await unitCells.Solve("supercell", new ElementProblem(
            new(block.Defective with { Cell = block.Grid.ReferenceCell }, study.Deformation, settings with { Grid = block.Grid.Counts, KMesh = mesh }),
            study.Relax ? rules.ForceTolerance : double.PositiveInfinity, rules.MaxRelaxationSteps));
        var formation = supercell.Electrons.Thermal - block.Perfect.Atoms.Length * perAtom - study.ReservoirEnergy(perAtom);
        Note(study, bulk, block.Defective.Displaced(supercell.Shuffle), supercell.Electrons.FreeEnergy / block.Sites.Length, supercell.Electrons.Forces, supercell);
        notebook.Note(found => found with { FormationEnergy = formation.Value, ColdFormationEnergy = formation.AtZeroSmearing(study.Smearing) });
        Picture(block.Defective, block.CellGrid, repeat, supercell, (block.Cores[0] * block.CellGrid.Cell, block.CellGrid.Tile(bulk.Electrons.Density.AsSpan(), repeat)));
    }

    private void Picture(Crystal start, Grid cellGrid, Int3 repeat, ElementSolution solution, (Vec3 Centre, double[] Predictor)? defect) => notebook.Note(found => found with
    {
        Residuals = solution.Electrons.Residuals,
        Path = found.Study.Relax && start.Atoms.Length == found.ResolvedAtoms.Length ? [.. solution.Path.Select(stop => ResolvedAtom.All(start.Displaced(stop.Shuffle), stop.Forces))] : [],
        Fields = new(cellGrid, repeat, start.Displaced(solution.Shuffle), [.. solution.Electrons.Density], [.. solution.Electrons.Potential], solution.Electrons.FermiLevel)
        {
            Centre = defect?.Centre,
            Corrector = defect is var (_, predictor) ? Fields.Subtract(solution.Electrons.Density.AsSpan(), predictor) : null,
        },
    });

    private void Note(Study study, ElementSolution bulk, Crystal atoms, double freeEnergyPerAtom, IReadOnlyList<Vec3> forces, ElementSolution relaxed) => notebook.Note(found => found with
    {
        Bulk = PerfectCrystal.Of(bulk.Electrons),
        FreeEnergyPerAtom = freeEnergyPerAtom,
        ResolvedAtoms = ResolvedAtom.All(atoms, study.Relax ? Element.WithoutDrift(forces) : forces),
        RelaxationEnergy = study.Relax ? relaxed.RelaxationEnergy : null,
        RelaxationSteps = study.Relax ? relaxed.Steps : 0,
    });
}
