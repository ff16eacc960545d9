using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>The electrons of a solved, periodic block of cells, to be looked at.</summary>
/// <param name="CellGrid">The grid of one cell.</param>
/// <param name="Repeat">The block's extent in cells.</param>
/// <param name="Atoms">Those in the block.</param>
/// <param name="Density">ρ.</param>
/// <param name="Potential">The local effective potential.</param>
/// <param name="FermiLevel">On that potential's scale.</param>
internal sealed record FieldMap(Grid CellGrid, Int3 Repeat, Crystal Atoms, double[] Density, double[] Potential, double FermiLevel)
{
    public Grid Grid => CellGrid.Repeated(Repeat);

    /// <summary>ρ less the predictor's, if there is one.</summary>
    public double[]? Corrector { get; init; }

    public SamplingPoints? Sampling { get; init; }

    /// <summary>The first defect's Cartesian position, if there is one. Pictures put it in the middle.</summary>
    public Vec3? Centre { get; init; }

    /// <summary>Where the block's corner is. Only a molecule's is not at the origin, and its atoms here are measured from it.</summary>
    public Vec3 Origin { get; init; }

    /// <summary>The density of a solution on finite elements.</summary>
    public static FieldMap Of(Crystal crystal, UnitCellSettings settings, UnitCellSolution solution)
    {
        var mesh = settings.FiniteElements!;
        var corner = mesh.Isolated ? mesh.Corner : default;
        var box = new Crystal(Mat3.Diagonal(mesh.Extent) * crystal.Cell, [.. crystal.Atoms.Select(atom => atom with { Fractional = (atom.Fractional - corner).Over(mesh.Extent) })]);
        return new(new(box.Cell, Mat3.Identity, settings.Grid), Int3.One, box, [.. solution.Density], [], solution.FermiLevel) { Origin = corner * crystal.Cell };
    }

    public static FieldMap Of(CorrectorState state)
    {
        var (configuration, predictor, block) = (state.Configuration, state.Configuration.Predictor, state.Configuration.Predictor.Cell);
        return new(block.CellGrid, block.Repeat, configuration.Atoms, state.Density, state.Potential, predictor.Bulk.FermiLevel)
        {
            Corrector = Fields.Subtract(state.Density, configuration.FieldTransport?.Transported(predictor.Bulk.Density.AsSpan()) ?? predictor.Density),
            Sampling = configuration.Sampling,
            Centre = block.Cores[0] * block.CellGrid.Cell,
        };
    }
}
