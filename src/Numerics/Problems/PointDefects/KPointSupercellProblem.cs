using Dft.Numerics.Bulk;
using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Relaxations;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>Point defects in a periodic supercell, by the k-point solver alone.</summary>
internal sealed record KPointSupercellProblem(Model Model, ImmutableArray<PointDefect> Defects, Int3 Repeat)
    : PointDefectProblem(Model, Defects)
{
    public override Method Method => Method.Bloch;

    public override double PeakBytes() => Plan().Cost.Bytes;

    public override KPointSupercellPlan Plan()
    {
        var model = Model.IsGroundState ? Model with { Accuracy = Model.Accuracy.ForSupercell() } : Model;
        return new KPointSupercellPlan(this, BulkCell.ByKPoints(model, Relax, Solutes));
    }

    public override async Task<Result> Solve(Workspace workspace)
    {
        var log = workspace.Log;
        var plan = Plan();
        log.Record(plan.Discretisation);
        var bulk = await plan.Cell.Solve(workspace.Cells);
        var block = new DefectBlock(bulk.Host, bulk.Cell.Grid, Repeat, periodic: true, Defects);

        // The supercell's k-points must unfold to the bulk's, so that their errors cancel.
        var kMesh = Supercell.KMesh(bulk.Settings.KMesh, Repeat);
        if (kMesh.Times(Repeat) != bulk.Settings.KMesh)
            bulk = await (plan.Cell with { KMeshes = [kMesh.Times(Repeat)] }).Solve(workspace.Cells);

        log.Record(plan.Discretisation with { Cell = bulk.Settings });
        var supercell = await workspace.Cells.Solve("supercell", CalculationOf(block, bulk.Settings, kMesh));
        var electrons = supercell.Electrons;
        var atoms = block.Defective.Displaced(supercell.Shuffle);
        log.RecordRelaxation(block.Defective, supercell, Relax);
        log.Record(
            ResolvedAtom.All(atoms, Relax ? RigidMotion.WithoutDrift(electrons.Forces) : electrons.Forces)
        );

        var perfect = PerfectCrystal.Of(bulk.Electrons);
        var perfectSupercell = block.Perfect.Atoms.Length * perfect.FreeEnergyPerAtom;
        var formation = electrons.Thermal - perfectSupercell - ReservoirEnergy(perfect.FreeEnergyPerAtom);
        double[] perfectDensity = block.CellGrid.Tile(bulk.Electrons.Density.AsSpan(), Repeat);
        return new SupercellResult
        {
            Bulk = perfect,
            FormationEnergy = formation.Value,
            ColdFormationEnergy = formation.AtZeroSmearing(Model.Smearing),
            FreeEnergyPerAtom = electrons.FreeEnergy / block.Sites.Length,
            RelaxationEnergy = Relax ? supercell.RelaxationEnergy : null,
            Fields = FieldMap.Of(block.CellGrid, Repeat, atoms, electrons) with
            {
                Centre = block.Cores[0] * block.CellGrid.Cell,
                Corrector = Fields.Subtract(electrons.Density.AsSpan(), perfectDensity),
            },
        };
    }

    private ElementProblem CalculationOf(DefectBlock block, UnitCellSettings unitCell, Int3 kMesh)
    {
        var reference = block.Defective with { Cell = block.Grid.ReferenceCell };
        var settings = unitCell with { Grid = block.Grid.Counts, KMesh = kMesh };
        return new ElementProblem(
            new UnitCellProblem(reference, Model.Deformation, settings),
            Relax ? Relaxer.ForceTolerance : double.PositiveInfinity,
            Relaxer.MaxSteps
        );
    }
}

/// <param name="Problem">What is planned.</param>
/// <param name="Cell">The calculation of its perfect unit cell.</param>
internal sealed record KPointSupercellPlan(KPointSupercellProblem Problem, BulkCell Cell) : Plan
{
    public override Discretisation Discretisation =>
        new(Problem.Repeat.Product * Problem.Model.Crystal.Atoms.Length + Problem.AtomsAdded, Cell.Settings);

    public override long LargestCellPoints => Problem.Repeat.Product * Cell.Settings.Grid.Product;

    /// <summary>One defect is taken to keep the crystal's symmetry, and several to keep none.</summary>
    public KPointCost Cost =>
        KPointCost.OfSupercell(Cell, Problem.Repeat, keepsSymmetry: Problem.Defects.Length == 1);

    public override double OrbitalWork() => Cost.WorkIf(Problem.Relax);
}
