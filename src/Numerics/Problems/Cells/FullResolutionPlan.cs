using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.Cells;

/// <param name="Cell">The atoms, the grid and the tolerance.</param>
/// <param name="Quadrature">That of every grid point.</param>
/// <param name="Relax">Whether the atoms move.</param>
internal sealed record FullResolutionPlan(UnitCellProblem Cell, QuadratureSetup Quadrature, bool Relax) : Plan
{
    /// <summary>The typical passes over the grid of a self-consistency loop, with the stress's two.</summary>
    private const int LoopPasses = 9;

    /// <summary>What a relaxation typically costs, in such loops.</summary>
    private const int RelaxationLoops = 6;

    public override SampledDiscretisation Discretisation
    {
        get
        {
            var group = Cell.Symmetries();
            int atoms = Cell.Reference.Atoms.Length;
            var counts = new SamplingCounts(
                SamplingPoints: Cell.Settings.Grid.Product,
                DistinctSamplingPoints: new Orbits(Cell.Settings.Grid, group).Representatives.Length,
                SymmetryOperations: group.Length,
                FineGridPoints: Cell.Settings.Grid.Product,
                ResolvedAtoms: atoms
            );
            return new SampledDiscretisation(atoms, Cell.Settings, Quadrature, counts);
        }
    }

    public override double OrbitalWork() => 0;

    public override IEnumerable<QuadratureLoad> Quadratures()
    {
        double passes = LoopPasses * (Relax ? RelaxationLoops : 1);
        double count = passes * Discretisation.Counts.DistinctSamplingPoints;
        return [new QuadratureLoad(Quadrature, Cell.Reference, count)];
    }
}
