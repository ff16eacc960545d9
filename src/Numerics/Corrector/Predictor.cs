using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The predictor is the perfect crystal's density ρᵖ and effective potential Vᵖ. They come from a k-point
/// calculation of one unit cell, and are repeated over the block of cells that holds the defects. Far from a
/// defect they are already the answer. The corrector is what the defects add to them: ρ − ρᵖ and V − Vᵖ
/// (the paper, §6.2; see <see cref="Configuration"/>). A superscript p always marks the perfect crystal.
/// </summary>
internal sealed class Predictor
{
    /// <summary>
    /// χ(q)/χ(0) for each wave of the block, or null in the LDA. See <see cref="Screening"/>.
    /// </summary>
    private readonly double[]? lindhardShape;

    /// <param name="block">The block of cells.</param>
    /// <param name="bulk">The solution for one unit cell of the perfect crystal.</param>
    /// <param name="settings">The settings of that solution.</param>
    public Predictor(DefectBlock block, UnitCellSolution bulk, UnitCellSettings settings)
    {
        Block = block;
        Bulk = bulk;
        Settings = settings;
        Space = new FourierGrid(block.Grid);
        Statistics = settings.Broadening.At(bulk.FermiLevel);
        Density = block.CellGrid.Tile(bulk.Density.AsSpan(), block.Repeat);
        Potential = block.CellGrid.Tile(bulk.Potential.AsSpan(), block.Repeat);

        Gas = new ElectronGas(block.Perfect.MeanDensity, settings.Broadening.SimilarSmearing);
        Preconditioner = Gas.Preconditioner(Space.Wavenumbers);
        CellCompressibility = ModelCompressibility(bulk, Gas, block.Perfect.MeanDensity);
        if (settings.Functional != Functional.Lda)
            lindhardShape = Array.ConvertAll(Space.Wavenumbers, q => Gas.Response(q) / Gas.Response(0));

        var cellSpace = new FourierGrid(block.CellGrid);
        var host = block.DeformedHost;
        var cellInteraction = new Interaction(cellSpace, host, settings.Functional);
        InteractionEnergy = block.Repeat.Product * cellInteraction.Energy([.. bulk.Density]);

        var species = host.Species.Union(block.Defective.Species);
        PseudoAtoms = species.ToDictionary(ion => ion, ion => PseudoAtom.Of(ion, Gas, host, cellSpace, bulk));
    }

    /// <summary>The block of cells over which the fields are repeated.</summary>
    public DefectBlock Block { get; }

    /// <summary>The k-point solution for one unit cell.</summary>
    public UnitCellSolution Bulk { get; }

    public UnitCellSettings Settings { get; }

    /// <summary>The grid of the whole block.</summary>
    public FourierGrid Space { get; }

    /// <summary>The crystal is the electrons' reservoir, so its Fermi level holds everywhere.</summary>
    public IStatistics Statistics { get; }

    /// <summary>The uniform gas with the crystal's mean density.</summary>
    public ElectronGas Gas { get; }

    /// <summary>That gas's <see cref="ElectronGas.Preconditioner"/>, for each wave of the block.</summary>
    public double[] Preconditioner { get; }

    /// <summary>ρᵖ, over the block.</summary>
    public double[] Density { get; }

    /// <summary>Vᵖ, over the block.</summary>
    public double[] Potential { get; }

    /// <summary>The local compressibility g = ∂ρᵖ/∂μ, over one unit cell.</summary>
    public double[] CellCompressibility { get; }

    /// <summary>One for each species of the host and of the defects.</summary>
    public IReadOnlyDictionary<Ion, PseudoAtom> PseudoAtoms { get; }

    /// <summary>The <see cref="Interaction"/> energy of the perfect block.</summary>
    public double InteractionEnergy { get; }

    /// <summary>
    /// The energy of the projectors that the defects add, less that of those that they take away, both with
    /// the perfect crystal's exact orbitals.
    /// </summary>
    public Thermal ProjectorEnergy
    {
        get
        {
            // The unit cell's solution lists its energies in the order of these ions.
            var exchangedIons = PointDefect.ExchangedIons(Block.Host, Block.Defects);
            Thermal energy = default;
            foreach (var (ion, site, sign) in Block.Exchanges.Where(exchange => exchange.Ion.IsNonlocal))
            {
                int index = exchangedIons.IndexOf(new ExchangedIon(ion, site.Basis, site.Offset));
                energy += sign * Bulk.ExchangedIonEnergies[index];
            }

            return energy;
        }
    }

    /// <summary>
    /// A compressibility, held below the value at which exchange would make electrons of this density clump.
    /// </summary>
    public static double StableCompressibility(double compressibility, double density)
    {
        if (density < LocalDensityApproximation.Vacuum * 2)
            return 0;

        double largest = -ElectronGas.StableShare / LocalDensityApproximation.Kernel(density);
        return Math.Clamp(compressibility, 0, largest);
    }

    /// <summary>
    /// g δV: the density that a change δV in the potential drives away in the Thomas-Fermi model. It stands
    /// in for the true response where nothing is sampled (docs/method.md, "Coarse-graining the electrons").
    /// </summary>
    /// <remarks>
    /// A gradient functional would amplify the short waves of g δV, to which real electrons hardly respond.
    /// So with such a functional the model is √g L √g δV, where L has the shape of Lindhard's function.
    /// </remarks>
    public double[] Screening(double[] compressibility, double[] potentialChange)
    {
        if (lindhardShape is null)
            return Fields.Multiply(compressibility, potentialChange);

        var root = Array.ConvertAll(compressibility, Math.Sqrt);
        var smoothed = Space.Transform.Convolve(Fields.Multiply(root, potentialChange), lindhardShape);
        return Fields.Multiply(root, smoothed);
    }

    /// <summary>
    /// The g of <see cref="Screening"/>. An insulator has no compressibility, and the model needs some to
    /// keep the block neutral. So whatever the crystal lacks of half the gas's is added, in proportion to ρᵖ.
    /// </summary>
    private static double[] ModelCompressibility(UnitCellSolution bulk, ElectronGas gas, double meanDensity)
    {
        double shortfall = Math.Max(0, gas.Response(0) / 2 - bulk.Compressibility.Average());
        double addedPerElectron = shortfall / meanDensity;
        var compressibility = new double[bulk.Density.Length];
        for (int i = 0; i < compressibility.Length; i++)
        {
            double raised = bulk.Compressibility[i] + addedPerElectron * bulk.Density[i];
            compressibility[i] = StableCompressibility(raised, bulk.Density[i]);
        }

        return compressibility;
    }
}
