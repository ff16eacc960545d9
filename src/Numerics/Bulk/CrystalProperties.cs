using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Bulk;

/// <summary>A perfect crystal's lattice and elastic constants, both found from its stress.</summary>
internal sealed class CrystalProperties(Model model, IOrbitalMethod method)
{
    /// <summary>What the search for a lattice typically costs, in solves of the perfect cell.</summary>
    private const int LatticeSolves = 6;

    /// <summary>The same for the elastic constants, whose strained cells have less symmetry.</summary>
    private const int ElasticSolves = 25;

    /// <summary>An estimate of the work of <see cref="EquilibriumLattice"/>, in stencil operations.</summary>
    public double LatticeWork() => method.Work(method.InCell(model, model.Crystal), LatticeSolves);

    /// <summary>The same for <see cref="Elasticity"/>.</summary>
    public double ElasticityWork() => method.Work(InPrimitiveCell(originAtom: 0), ElasticSolves);

    /// <summary>The crystal of the same shape that has no stress.</summary>
    public async Task<Crystal> EquilibriumLattice(CellSolver solver)
    {
        var search = LatticeSearch.From(model.Crystal);
        BulkSolution? latest = null;
        for (int step = 0; step < LatticeSearch.MostSteps; step++)
        {
            // The grid and the k-mesh stay fixed, for a smooth stress, until the cell has moved far.
            if (search.HasDrifted)
            {
                search = LatticeSearch.From(search.Reference.Deformed(search.Deformation));
                latest = null;
            }

            latest = latest is null
                ? await SolveUnstrained(solver, search.Reference)
                : await SolveDeformed(solver, latest, search.Deformation);
            var stress = latest.Electrons.Stress;
            if (stress.MaxAbs < LatticeSearch.StressTolerance)
                return search.Reference.Deformed(search.Deformation);

            search = search.Advance(stress);
        }

        throw new NotConvergedException(
            $"no lattice without stress was found in {LatticeSearch.MostSteps} steps; "
                + "give the lattice constants"
        );
    }

    /// <summary>
    /// The elastic response at the far-field strain, with the shuffle relaxed. It is found in the primitive
    /// cell, whose lattice points are the nodes of the quasi-continuum mesh.
    /// </summary>
    /// <param name="solver">Solves the cells.</param>
    /// <param name="originAtom">The atom of the basis that sits on those lattice points.</param>
    public async Task<Elasticity> Elasticity(CellSolver solver, int originAtom)
    {
        var cell = await method.Prepare(solver, InPrimitiveCell(originAtom), relax: true);
        var bulk = await cell.Solve(solver);
        var farField = new FarField(
            new ElementProblem(bulk.Cell, cell.Element.ForceTolerance),
            bulk.Solution
        );
        var strained = await solver.SolveStrained(
            "elastic constants",
            farField,
            [.. farField.Probes().Index()]
        );
        return new Elasticity(farField, strained);
    }

    private static async Task<BulkSolution> SolveDeformed(
        CellSolver solver,
        BulkSolution last,
        Mat3 deformation
    )
    {
        var cell = last.Cell with { Deformation = deformation, StartingPotential = last.Electrons.Potential };
        return new BulkSolution(cell, await solver.Solve("equilibrium lattice", new ElementProblem(cell)));
    }

    private async Task<BulkSolution> SolveUnstrained(CellSolver solver, Crystal crystal)
    {
        var unstrained = method.InCell(model, crystal) with { Strain = default };
        var cell = await method.Prepare(solver, unstrained, relax: false);
        return await cell.Solve(solver);
    }

    private Model InPrimitiveCell(int originAtom) =>
        method.InCell(model, PrimitiveCell.Of(model.Crystal, originAtom));
}
