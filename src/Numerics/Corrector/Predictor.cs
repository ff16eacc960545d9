using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>The exact k-point fields of the perfect crystal, carried over a defect's block of cells.</summary>
internal sealed class Predictor
{
    private readonly double[]? smoothing;

    public Predictor(DefectCell cell, UnitCellSolution bulk, UnitCellSettings settings)
    {
        (Cell, Bulk, Settings) = (cell, bulk, settings);
        Space = new(cell.Grid);
        Statistics = new(bulk.FermiLevel, settings.Smearing);
        Gas = new(cell.Perfect.MeanDensity, settings.Smearing);
        Preconditioner = Gas.Preconditioner(Space.Wavenumbers);
        Density = cell.CellGrid.Tile(bulk.Density.AsSpan(), cell.Repeat);
        Potential = cell.CellGrid.Tile(bulk.Potential.AsSpan(), cell.Repeat);

        // An insulator has no compressibility, and the closure needs some to hold the block neutral: it borrows the gas's.
        double borrowed = Math.Max(0, Gas.Response(0) / 2 - bulk.Compressibility.Average()) / cell.Perfect.MeanDensity;
        CellCompressibility = [.. bulk.Compressibility.Zip(bulk.Density, (g, density) => Stable(g + borrowed * density, density))];
        smoothing = settings.Functional == Functional.Lda ? null : Array.ConvertAll(Space.Wavenumbers, q => Gas.Response(q) / Gas.Response(0));

        var (unitSpace, host) = (new FourierGrid(cell.CellGrid), cell.Host.Deformed(cell.CellGrid.Deformation));
        InteractionEnergy = cell.Repeat.Product * new Interaction(unitSpace, host, settings.Functional).Energy([.. bulk.Density]);
        PseudoAtoms = host.Species.Union(cell.Defective.Species).ToDictionary(ion => ion, ion => PseudoAtom.In(host, unitSpace, [.. bulk.Density], [.. bulk.Potential], ion, Gas));
    }

    public DefectCell Cell { get; }

    public UnitCellSolution Bulk { get; }

    public UnitCellSettings Settings { get; }

    public FourierGrid Space { get; }

    /// <summary>The crystal is the electrons' reservoir, so its Fermi level holds everywhere.</summary>
    public FermiDirac Statistics { get; }

    public ElectronGas Gas { get; }

    public double[] Preconditioner { get; }

    /// <summary>ρᵖ.</summary>
    public double[] Density { get; }

    /// <summary>Vᵖ.</summary>
    public double[] Potential { get; }

    /// <summary>g = ∂ρᵖ/∂μ, in the unit cell.</summary>
    public double[] CellCompressibility { get; }

    public IReadOnlyDictionary<Ion, PseudoAtom> PseudoAtoms { get; }

    /// <summary>The <see cref="Interaction"/> energy of the perfect block.</summary>
    public double InteractionEnergy { get; }

    /// <summary>The exact energy, in the perfect crystal, of the projectors that the defects add, less those that they take away.</summary>
    public Thermal ProjectorEnergy
    {
        get
        {
            var guests = PointDefect.ExchangedIons(Cell.Host, Cell.Defects);
            return Thermal.Sum(Cell.Exchanges.Where(change => change.Ion.IsNonlocal)
                .Select(change => change.Sign * Bulk.ExchangedIonEnergies[guests.IndexOf(new(change.Ion, change.Site.Basis, change.Site.Offset))]));
        }
    }

    /// <summary>A compressibility, held below that at which exchange would make electrons of some density clump.</summary>
    public static double Stable(double compressibility, double density) =>
        density < LocalDensityApproximation.Vacuum * 2 ? 0 : Math.Clamp(compressibility, 0, -ElectronGas.StableShare / LocalDensityApproximation.Kernel(density));

    /// <summary>
    /// g δV: the Thomas-Fermi response that stands in where nothing is sampled. A gradient functional would amplify
    /// its short waves, which real electrons hardly answer, so then it is √g L √g δV, with L the shape of Lindhard's function.
    /// </summary>
    public double[] Screening(double[] compressibility, double[] change)
    {
        if (smoothing is null) return Fields.Multiply(compressibility, change);
        var root = Array.ConvertAll(compressibility, Math.Sqrt);
        return Fields.Multiply(root, Space.Transform.Convolve(Fields.Multiply(root, change), smoothing));
    }
}
