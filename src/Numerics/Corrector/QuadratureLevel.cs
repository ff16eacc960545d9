using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>A grid on which quadratures are made, and how fields pass between it and the predictor's.</summary>
/// <param name="Setup">Its stencil, box and order.</param>
/// <param name="Points">The points of the block that get a quadrature.</param>
/// <param name="CellPotential">The perfect crystal's potential on it.</param>
/// <param name="LowestLevel">The bottom of that potential's spectrum.</param>
/// <param name="Restrict">Takes a potential of the block to it.</param>
/// <param name="Prolong">Takes densities at its points to the sampling points.</param>
internal sealed record QuadratureLevel(
    QuadratureSetup Setup, ImmutableArray<Int3> Points, double[] CellPotential, double LowestLevel, Func<double[], double[]> Restrict, Func<double[], double[]> Prolong)
{
    /// <summary>A guess at the bounds for the perfect crystal and a potential of the block.</summary>
    public SpectralBounds BoundsFor(double[] potential) => SpectralBounds.For(Setup, LowestLevel, Math.Max(CellPotential.Max(), Restrict(potential).Max()));

    /// <summary>The predictor's own grid.</summary>
    public static QuadratureLevel Fine(Predictor predictor, SamplingPoints sampling, QuadratureSetup setup) =>
        new(setup, sampling.Points, [.. predictor.Bulk.Potential], predictor.Bulk.LowestLevel, potential => potential, densities => densities);

    /// <summary>
    /// A coarse grid with a wide box, for cold electrons. What a small box loses lies at the Fermi surface, where waves are long,
    /// so the potential's long waves are enough to find it. The density comes back by the transpose of that restriction, which keeps
    /// it the derivative of the energy. A constant in the potential gives the coarse crystal the true one's Fermi level.
    /// </summary>
    public static QuadratureLevel FermiSurface(Predictor predictor, SamplingPoints sampling, QuadratureSetup setup)
    {
        var (block, cell, fine) = (predictor.Cell, new FourierGrid(setup.CellGrid), predictor.Space);
        var (space, host) = (new FourierGrid(setup.CellGrid.Repeated(block.Repeat)), block.Host.Deformed(block.CellGrid.Deformation));
        var cellPotential = cell.Resample(new(block.CellGrid), predictor.Bulk.Potential.AsSpan());
        var bands = new BandStructure(cell, host, predictor.Settings with { Grid = cell.Grid.Counts, StencilOrder = setup.StencilOrder }, cell.Grid.Symmetries(host));
        bands.Solve(cellPotential, 1e-3);
        bands.Solve(cellPotential, 1e-4);
        double shift = predictor.Bulk.FermiLevel - bands.Statistics.FermiLevel;
        double[] Shifted(double[] potential) => Array.ConvertAll(potential, value => value + shift);

        var (orbits, fade) = sampling.Covering(block, cell.Grid.Counts);
        return new(
            setup, orbits.Representatives, Shifted(cellPotential), bands.LowestLevel + shift, potential => Shifted(space.Resample(fine, potential)),
            densities => sampling.Pick(fine.Resample(space, orbits.Spread([.. densities.Select((density, orbit) => density * fade[orbit])]))));
    }
}
