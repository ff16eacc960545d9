using Dft.Numerics.Bulk;
using Dft.Numerics.Extended;
using Dft.Numerics.Inputs;
using Dft.Numerics.Mechanics;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Problems.Faults;

/// <summary>
/// A periodic stack of unrelaxed faults, by the k-point solver. Each supercell is a slab that is tilted by
/// the slip, so that it meets its image across one fault.
/// </summary>
/// <param name="Model">The host in the plane's cell.</param>
/// <param name="Plane">The plane of the faults.</param>
internal sealed record FaultStack(Model Model, SlipPlane Plane)
{
    /// <summary>The calculation of one cell of the perfect crystal.</summary>
    public BulkCell Cell { get; } = BulkCell.ByKPoints(Model, relax: false);

    /// <summary>The slab is thick enough that the regions which two faults disturb do not overlap.</summary>
    public Int3 Repeat
    {
        get
        {
            double disturbed = Model.Overrides.ResolvedRadius
                ?? Model.Accuracy.ResolvedSpacings * Model.Crystal.NearestNeighbourDistance;
            double cellsPerBohr = Model.Crystal.Cell.Dual.C.Length;
            return new Int3(1, 1, (int)Math.Ceiling(2 * disturbed * cellsPerBohr));
        }
    }

    /// <summary>That of one slab.</summary>
    public KPointCost Cost => KPointCost.OfSupercell(Cell, Repeat, keepsSymmetry: false);

    /// <param name="solver">Solves the cells.</param>
    /// <param name="slips">Cartesian.</param>
    public async Task<SolvedStack> Solve(CellSolver solver, IEnumerable<Vec3> slips)
    {
        // The slabs' k-points unfold to the bulk's, so that their errors cancel.
        var repeat = Repeat;
        var kMesh = Supercell.KMesh(Cell.Settings.KMesh, repeat);
        var bulkSettings = Cell.Settings with { KMesh = kMesh.Times(repeat) };
        var bulkCell = new UnitCellProblem(Plane.Cell, Mat3.Identity, bulkSettings);
        var bulk = new BulkSolution(bulkCell, await solver.Solve("unit cell", new ElementProblem(bulkCell)));

        var slabSettings = Cell.Settings with { Grid = Cell.Settings.Grid.Times(repeat), KMesh = kMesh };
        UnitCellProblem Slab(Vec3 slip) => new(Plane.Slab(repeat.Z, slip), Mat3.Identity, slabSettings);
        UnitCellProblem[] slabs = [.. slips.Select(Slab)];
        var elements = slabs.Select(slab => new ElementProblem(slab)).Index();
        var solutions = await solver.Solve("faulted supercells", [.. elements]);

        double perfectEnergy = repeat.Z * bulk.Electrons.FreeEnergy;
        var energies = solutions.Select(slab => (slab.Electrons.FreeEnergy - perfectEnergy) / Plane.Area);
        return new SolvedStack([.. energies], bulk, slabs[^1], solutions[^1].Electrons);
    }
}

/// <param name="Energies">Per area, at each slip.</param>
/// <param name="Bulk">The perfect crystal that they are measured from.</param>
/// <param name="LastSlab">The supercell of the last slip.</param>
/// <param name="LastElectrons">Its solution.</param>
internal sealed record SolvedStack(
    ImmutableArray<double> Energies,
    BulkSolution Bulk,
    UnitCellProblem LastSlab,
    UnitCellSolution LastElectrons
);
