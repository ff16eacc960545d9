using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>The exact k-point fields of the perfect crystal, carried over a defect's block of cells.</summary>
internal sealed class Predictor
{
    public Predictor(DefectCell cell, UnitCellSolution bulk, double smearing)
    {
        (Cell, Bulk) = (cell, bulk);
        Space = new(cell.Grid);
        Statistics = new(bulk.FermiLevel, smearing);
        Gas = new(cell.Perfect.MeanDensity, smearing);
        Preconditioner = Gas.Preconditioner(Space.Wavenumbers);
        Density = cell.CellGrid.Tile(bulk.Density.AsSpan(), cell.Repeat);
        Potential = cell.CellGrid.Tile(bulk.Potential.AsSpan(), cell.Repeat);

        // An insulator has no compressibility, and the closure needs some to hold the block neutral: it borrows the gas's.
        double borrowed = Math.Max(0, Gas.Response(0) / 2 - bulk.Compressibility.Average()) / cell.Perfect.MeanDensity;
        double[] compressibility = [.. bulk.Compressibility.Zip(bulk.Density, (g, density) =>
            Math.Min(g + borrowed * density, -ElectronGas.StableShare / LocalDensityApproximation.Kernel(density)))];
        Compressibility = cell.CellGrid.Tile(compressibility, cell.Repeat);

        var unitCell = new Interaction(new FourierGrid(cell.CellGrid), cell.Host.Deformed(cell.CellGrid.Deformation));
        InteractionEnergy = cell.Repeat.Product * unitCell.Energy([.. bulk.Density]);
    }

    public DefectCell Cell { get; }

    public UnitCellSolution Bulk { get; }

    public FourierGrid Space { get; }

    /// <summary>The crystal is the electrons' reservoir, so its Fermi level holds everywhere.</summary>
    public FermiDirac Statistics { get; }

    public ElectronGas Gas { get; }

    public double[] Preconditioner { get; }

    /// <summary>ρᵖ.</summary>
    public double[] Density { get; }

    /// <summary>Vᵖ.</summary>
    public double[] Potential { get; }

    /// <summary>g = ∂ρᵖ/∂μ, the Thomas-Fermi response that stands in where nothing is sampled.</summary>
    public double[] Compressibility { get; }

    /// <summary>The <see cref="Interaction"/> energy of the perfect block.</summary>
    public double InteractionEnergy { get; }
}
