using Dft.Actors.Coordination;
using Dft.Numerics.Algebra;
using Dft.Numerics.Energies;
using Dft.Numerics.Extended;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

/// <summary>A generalised stacking-fault curve: of one fault in an endless crystal by quadratures, or of a periodic stack of them by k-points.</summary>
internal sealed class FaultStudy(IWorkers workforce, UnitCells unitCells, Notebook notebook)
{
    /// <summary>The unrelaxed energy per area at each of some slips, from tilted supercells whose k-points unfold to the bulk's.</summary>
    /// <param name="unitCells">Solves them.</param>
    /// <param name="study">The settings, in the plane's cell.</param>
    /// <param name="plane">The plane.</param>
    /// <param name="slips">Cartesian.</param>
    public static async Task<Slabs> ByKPoints(UnitCells unitCells, Study study, SlipPlane plane, IEnumerable<Vec3> slips)
    {
        var rules = new Rules(study);
        var (settings, repeat) = (rules.Bloch(), new Int3(1, 1, rules.SlabCells));
        var mesh = ((Vec3)settings.KMesh).Over(repeat).Ceiling();
        UnitCellProblem[] slabs = [.. slips.Select(slip => new UnitCellProblem(plane.Slab(repeat.Z, slip), Mat3.Identity, settings with { Grid = settings.Grid.Times(repeat), KMesh = mesh }))];
        settings = settings with { KMesh = mesh.Times(repeat) };
        var bulk = (await unitCells.Solve("unit cell", new ElementProblem(new(plane.Cell, Mat3.Identity, settings)))).Electrons;
        var solved = await unitCells.Solve("faulted supercells", [.. slabs.Select((slab, i) => (i, new ElementProblem(slab)))]);
        return new([.. solved.Select(slab => (slab.Electrons.FreeEnergy - repeat.Z * bulk.FreeEnergy) / plane.Area)], settings, bulk, slabs[^1], solved[^1].Electrons);
    }

    public async Task Run(Study study)
    {
        var (plane, fault, oriented) = (study.Plane()!, study.Fault!, study.Oriented());
        Vec3[] slips = [.. Enumerable.Range(1, fault.Steps).Select(step => step * fault.Slip * study.Crystal.Cell / fault.Steps)];
        double[] energies = study.Method == Method.Bloch ? Describe(await ByKPoints(unitCells, oriented, plane, slips)) : await ByQuadrature(oriented, plane, slips);
        notebook.Note(found => found with { FaultCurve = new([0, .. energies]) });
    }

    private double[] Describe(Slabs slabs)
    {
        var (last, electrons) = (slabs.Last, slabs.Electrons);
        notebook.Note(found => found with
        {
            Atoms = last.Crystal.Atoms.Length,
            CellSettings = slabs.Settings,
            Bulk = PerfectCrystal.Of(slabs.Bulk),
            ResolvedAtoms = ResolvedAtom.All(last.Crystal, electrons.Forces),
            Residuals = electrons.Residuals,
            Fields = new(last.Grid, Int3.One, last.Crystal, [.. electrons.Density], [.. electrons.Potential], electrons.FermiLevel),
        });
        return slabs.Energies;
    }

    /// <summary>Atoms relax along the normal only, since the slip is what is held.</summary>
    private async Task<double[]> ByQuadrature(Study study, SlipPlane plane, Vec3[] slips)
    {
        var (rules, freedom, energies) = (new Rules(study), plane.Normal.Outer(plane.Normal), new List<double>());
        var (bulk, cell) = await unitCells.Bulk(study, rules.Predictor());
        foreach (var slip in slips)
        {
            string stage = $"slip {energies.Count + 1} of {slips.Length}, ";
            var plan = ExtendedPlan.For(study, UnitCells.Shuffled(plane.Cell, Mat3.Identity, bulk), cell, plane.ExtendedCore, site => plane.SideOf(site.In(plane.Cell) * plane.Cell.Cell) * slip / 2);
            notebook.Describe(cell, bulk.Electrons, plan.Whole with { Settings = plan.Core.Settings });
            var core = new SlippedCore(workforce, notebook, rules, plan, new(plan.Block, bulk.Electrons, cell));
            var rest = await core.Relax(stage, plan.FollowingRigidly, study.Relax ? plan.Springs(ElectronGas.RoughBulkModulus(plane.Cell.MeanDensity), freedom) : null, _ => false);
            energies.Add(await core.Energy(stage, rest) / plane.Area);
            notebook.Note(found => found with { Atoms = plan.Counted.Length });
        }

        return [.. energies];
    }

    /// <summary>The energies, with the bulk's settings and solution, and the last supercell's.</summary>
    internal sealed record Slabs(double[] Energies, UnitCellSettings Settings, UnitCellSolution Bulk, UnitCellProblem Last, UnitCellSolution Electrons);
}
