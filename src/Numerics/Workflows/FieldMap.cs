using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Workflows;

/// <summary>The electrons of a solved, periodic block of cells, for pictures and cube files.</summary>
/// <param name="CellGrid">The grid of one cell.</param>
/// <param name="Repeat">The block's extent in cells.</param>
/// <param name="Atoms">Those in the block.</param>
/// <param name="Density">ρ.</param>
/// <param name="Potential">The local effective potential.</param>
/// <param name="FermiLevel">On that potential's scale.</param>
internal sealed record FieldMap(
    Grid CellGrid,
    Int3 Repeat,
    Crystal Atoms,
    double[] Density,
    double[] Potential,
    double FermiLevel
)
{
    public Grid Grid => CellGrid.Repeated(Repeat);

    /// <summary>ρ less the perfect crystal's, if there is a defect.</summary>
    public double[]? Corrector { get; init; }

    public SamplingPoints? Sampling { get; init; }

    /// <summary>
    /// The first defect's Cartesian position, if there is one. Pictures put it in the middle.
    /// </summary>
    public Vec3? Centre { get; init; }

    /// <summary>
    /// Where the block's corner is. Only a molecule's is not at the origin, and its atoms here are measured
    /// from that corner.
    /// </summary>
    public Vec3 Origin { get; init; }

    /// <summary>The fields that an orbital solver found.</summary>
    public static FieldMap Of(Grid cellGrid, Int3 repeat, Crystal atoms, UnitCellSolution solution) =>
        new(cellGrid, repeat, atoms, [.. solution.Density], [.. solution.Potential], solution.FermiLevel);

    /// <summary>The fields around a coarse-grained defect.</summary>
    public static FieldMap Of(CorrectorState state)
    {
        var configuration = state.Configuration;
        var predictor = configuration.Predictor;
        var block = predictor.Block;
        double[] perfectDensity = configuration.FieldTransport?.Transported(predictor.Bulk.Density.AsSpan())
            ?? predictor.Density;
        return new FieldMap(
            block.CellGrid,
            block.Repeat,
            configuration.Atoms,
            state.Density,
            state.Potential,
            predictor.Bulk.FermiLevel
        )
        {
            Corrector = Fields.Subtract(state.Density, perfectDensity),
            Sampling = configuration.Sampling,
            Centre = block.Cores[0] * block.CellGrid.Cell,
        };
    }
}
