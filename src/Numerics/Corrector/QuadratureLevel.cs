using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>
/// A grid on which quadratures are made, and the way that fields pass between it and the predictor's grid.
/// Every calculation has the <see cref="Fine"/> level, and some add the <see cref="FermiSurface"/> level.
/// </summary>
/// <param name="Setup">The level's stencil, box and order.</param>
/// <param name="Points">Its points of the block that get a quadrature.</param>
/// <param name="CellPotential">The perfect crystal's potential, on its grid of the unit cell.</param>
/// <param name="LowestLevel">The energy of the lowest state in that potential.</param>
/// <param name="Restrict">Takes a potential of the block from the predictor's grid to this one.</param>
/// <param name="Prolong">Takes densities from this level's points to the sampling points.</param>
internal sealed record QuadratureLevel(
    QuadratureSetup Setup,
    ImmutableArray<Int3> Points,
    double[] CellPotential,
    double LowestLevel,
    Func<double[], double[]> Restrict,
    Func<double[], double[]> Prolong
)
{
    /// <summary>The level on the predictor's own grid, whose points are the sampling points.</summary>
    public static QuadratureLevel Fine(Predictor predictor, SamplingPoints sampling, QuadratureSetup setup)
    {
        return new QuadratureLevel(
            setup,
            sampling.Points,
            [.. predictor.Bulk.Potential],
            predictor.Bulk.LowestLevel,
            Restrict: potential => potential,
            Prolong: densities => densities
        );
    }

    /// <summary>
    /// A coarse grid with a wide box, for cold electrons (docs/method.md, "Low smearing"). What a small box
    /// loses lies at the Fermi surface, where waves are long. So the potential's long waves are enough to
    /// find it.
    /// </summary>
    public static QuadratureLevel FermiSurface(
        Predictor predictor,
        SamplingPoints sampling,
        QuadratureSetup setup
    )
    {
        var block = predictor.Block;
        var coarseCell = new FourierGrid(setup.CellGrid);
        var coarseBlock = new FourierGrid(setup.CellGrid.Repeated(block.Repeat));
        var fineCell = new FourierGrid(block.CellGrid);
        var fineBlock = predictor.Space;

        // A constant added to the potential gives the coarse crystal the true crystal's Fermi level.
        var cellPotential = coarseCell.Resample(fineCell, predictor.Bulk.Potential.AsSpan());
        var bands = SolveBands(predictor, coarseCell, setup.StencilOrder, cellPotential);
        double shift = predictor.Bulk.FermiLevel - bands.Statistics.FermiLevel;
        double[] Shifted(double[] potential) => Array.ConvertAll(potential, value => value + shift);

        double[] Restrict(double[] potential) => Shifted(coarseBlock.Resample(fineBlock, potential));

        // The density comes back by the transpose of the restriction, so it stays the energy's derivative.
        var (orbits, fade) = sampling.Covering(block, setup.CellGrid.Counts);
        double[] Prolong(double[] densities)
        {
            var coarseField = orbits.Spread(Fields.Multiply(densities, fade));
            return sampling.Pick(fineBlock.Resample(coarseBlock, coarseField));
        }

        return new QuadratureLevel(
            setup,
            orbits.Representatives,
            Shifted(cellPotential),
            bands.LowestLevel + shift,
            Restrict,
            Prolong
        );
    }

    /// <summary>
    /// A guess at bounds that hold the spectra of the perfect crystal and of a block's potential.
    /// </summary>
    public SpectralBounds BoundsFor(double[] potential)
    {
        double highestPotential = Math.Max(CellPotential.Max(), Restrict(potential).Max());
        return SpectralBounds.For(Setup, LowestLevel, highestPotential);
    }

    /// <summary>The perfect crystal's bands in a fixed potential, on another grid and stencil.</summary>
    private static BandStructure SolveBands(
        Predictor predictor,
        FourierGrid cell,
        int stencilOrder,
        double[] potential
    )
    {
        const double FirstTolerance = 1e-3;
        const double FinalTolerance = 1e-4;
        var host = predictor.Block.DeformedHost;
        var settings = predictor.Settings with { Grid = cell.Grid.Counts, StencilOrder = stencilOrder };
        var bands = new BandStructure(cell, host, settings, cell.Grid.Symmetries(host));
        bands.Solve(potential, FirstTolerance);
        bands.Solve(potential, FinalTolerance);
        return bands;
    }
}
