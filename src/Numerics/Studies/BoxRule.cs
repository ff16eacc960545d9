using System.Numerics;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Studies;

/// <summary>Chooses the quadratures' boxes and orders, from how far a study's electrons carry their phase.</summary>
internal sealed class BoxRule(Study study)
{
    /// <summary>Cost goes as the fourth power of the box. Past this thermal length, in bohr, a second box on a coarse grid is cheaper.</summary>
    private const double ColdLength = 13;

    /// <summary>The first box of a cold run is that of this smearing, 0.8 eV.</summary>
    private const double WarmSmearing = 0.0294;

    /// <summary>The second box stops following the thermal length here, which is Al at 0.19 eV.</summary>
    private const double LongestThermalLength = 42;

    /// <summary>However hot the electrons, k-meshes are sized as if they carried phase this far.</summary>
    private const double ShortestThermalLength = 4;

    /// <summary>
    /// The box does not shrink with a thermal length below this, in bohr, since it must still hold the defect's screening cloud.
    /// At 2 eV, an Al solute in Mg erred by 28, 11 and 2 meV in boxes of 7, 9 and 12 bohr. At 1.2 eV, forces around a vacancy
    /// in eight sites erred by 13 and 3 meV/Å in boxes of 11 and 14 bohr.
    /// </summary>
    private const double CloudLength = 7.5;

    /// <summary>The coarse grid holds waves up to this many Fermi wavenumbers: all that scatter one state of the Fermi surface into another, and more.</summary>
    private const double CoarseCutoff = 2.8;

    /// <summary>
    /// A stacking fault's energy is nearly all that scattering, to which shorter waves add in second order. At 0.3 eV, grids that
    /// held 3.5 and 4.2 wavenumbers gave Mg's fault 5.1 and 0.1 mJ/m² more than one that held 5.2. The cost goes as the seventh power,
    /// so a draft of a dislocation takes the smaller cutoff.
    /// </summary>
    private const double SlippedCoarseCutoff = 4, DraftLineCutoff = 3.4;

    /// <summary>The coarse grid may err this many times as much as the fine one, since it finds only a small correction.</summary>
    private const double CoarseSlack = 300;

    /// <summary>
    /// Layers feel their stacking along slanting paths, of about this many nearest-neighbour distances, and a whole plane of them adds
    /// in phase. So around a slip the wide box is sized as if the thermal length were twice as long, up to this.
    /// </summary>
    private const double StackingRange = 3.3;

    private const int CoarseStencilOrder = 8;

    private readonly Overrides given = study.Overrides;

    /// <summary>
    /// The distance between periodic images at which a metal's k-mesh is converged. Its error in an energy or a density goes as
    /// σ exp(−span/ℓ), so a cold predictor needs fewer thermal lengths. That in an elastic constant has no factor σ.
    /// </summary>
    public double MetalSpan => ThermalLength * (study.Accuracy.KSpan - (IsCold && study.HasCorrector ? Math.Min(2, Math.Log(WarmSmearing / study.Smearing)) : 0));

    /// <summary>v_F/πσ: the density matrix of a warm metal falls by e over this distance.</summary>
    private double ThermalLength => LengthAt(study.Smearing);

    private bool IsCold => ThermalLength > ColdLength;

    /// <summary>The length that the wide box follows.</summary>
    private double WideLength => Math.Min(
        LongestThermalLength, study.IsExtended ? Math.Clamp(StackingRange * study.Crystal.NearestNeighbourDistance, ThermalLength, 2 * ThermalLength) : ThermalLength);

    private bool HasWideBox => IsCold || (study.IsExtended && WideLength > 1.5 * CloudLength);

    private double FermiWavenumber => ElectronGas.FermiWavenumber(study.Crystal.MeanDensity);

    public IEnumerable<string> Warnings()
    {
        if (study.HasCorrector && given.WideBoxHalfWidth is null && ThermalLength > LongestThermalLength)
        {
            yield return $"in a metal, this smearing asks for a wide box of half-width {study.Accuracy.Box * ThermalLength:0} bohr, and {study.Accuracy.Box * LongestThermalLength:0} bohr is used; "
                + "set numerics.wide_box_half_width to test what that does to the energy";
        }
    }

    /// <summary>The tapered quadrature on the predictor's grid.</summary>
    public QuadratureSetup Corrector(Int3 counts, int stencilOrder)
    {
        double length = HasWideBox ? Math.Min(ColdLength, LengthAt(Math.Max(WarmSmearing, study.Smearing))) : ThermalLength;
        var setup = Setup(counts, stencilOrder, given.BoxHalfWidth ?? study.Accuracy.Box * Math.Max(length, CloudLength));

        // A row with one point past a whole vector costs a vector more. Without that point, the row's walls stand where they were asked for.
        int reach = setup.HasFeasibleBox ? setup.Box().Reach.Z : 0;
        var trimmed = setup with { BoxHalfWidth = reach * setup.CellGrid.ReferenceSteps.C.Length * 0.999 };
        if (given.BoxHalfWidth is null && 2 * reach % BoxLayout.Line == 0 && trimmed.BoxHalfWidth / setup.BoxHalfWidth is > 0.96 and < 1) setup = trimmed;
        return setup with { Order = given.QuadratureOrder ?? setup.Order };
    }

    /// <summary>The wide box on a coarse grid that completes a cold or a slipped corrector's, or null if that needs none.</summary>
    public QuadratureSetup? FermiSurface(QuadratureSetup corrector)
    {
        double box = given.WideBoxHalfWidth ?? (HasWideBox ? study.Accuracy.Box * WideLength : 0);
        if (box <= corrector.BoxHalfWidth) return null;
        double cutoff = !study.IsExtended ? CoarseCutoff : study.Dislocation is not null && study.Accuracy == Accuracy.Draft ? DraftLineCutoff : SlippedCoarseCutoff;
        double spacing = study.Species.Min(ion => GridRule.Spacing(
            ion, study.Crystal.Volume / study.Crystal.Atoms.Length, study.Smearing, CoarseStencilOrder, CoarseSlack * study.Accuracy.QuadratureGridError, Math.PI / (cutoff * FermiWavenumber)));

        // Slipped atoms sit anyhow on a grid, so nothing is gained from one that has the crystal's symmetry.
        return Setup(given.WideBoxGrid ?? (study.IsExtended ? GridRule.Least(study.Crystal, spacing) : GridRule.Counts(study.Crystal, spacing)), CoarseStencilOrder, box);
    }

    /// <summary>
    /// The quadrature with no taper and no predictor. The Fermi function's nearest pole is at μ + iπσ, so the density matrix falls
    /// over ℓ = 1 / Im √(2μ + 2πiσ), and the walls' echo errs an atom's energy by about Zπσ exp(−2R/ℓ). What a series misses
    /// falls likewise with its reach, but is weighted by the spectrum's width W, so the order reaches ½ℓ ln(W/πσ) past the wall.
    /// </summary>
    public QuadratureSetup FullResolution(Int3 counts, int stencilOrder)
    {
        double length = 1 / Complex.Sqrt(2 * new Complex(new ElectronGas(study.Crystal.MeanDensity, study.Smearing).FermiLevel, Math.PI * study.Smearing)).Imaginary;
        double size = study.Crystal.Electrons / study.Crystal.Atoms.Length * Math.PI * study.Smearing;
        var setup = Setup(counts, stencilOrder, given.BoxHalfWidth ?? length / 2 * Math.Log(size / study.Accuracy.FullResolutionError));
        double further = length / 2 * Math.Log(1 + setup.Stencil().LargestEnergy() / (Math.PI * study.Smearing));
        return setup with { Order = given.QuadratureOrder ?? Setup(counts, stencilOrder, setup.BoxHalfWidth + further).Order };
    }

    /// <summary>The smearing that a local density of states is broadened by, and the tapered quadrature that resolves it on a grid.</summary>
    public (double Broadening, QuadratureSetup Setup) Spectrum(Grid grid)
    {
        const int StencilOrder = 12;
        double broadening = Math.Max(study.Smearing, WarmSmearing), box = Accuracy.Fine.Box * Math.Max(Math.Min(LengthAt(broadening), ColdLength), CloudLength);
        return (broadening, new(grid, StencilOrder, box, OrderFor(grid, StencilOrder, box)));
    }

    /// <summary>A Chebyshev series of degree 2K carries a slow electron 2K √(2/W), with W the spectrum's width. That is to the wall and back.</summary>
    private static int OrderFor(Grid grid, int stencilOrder, double box) =>
        Math.Max(4, (int)Math.Round(box * Math.Sqrt((new Stencil(grid with { Deformation = Mat3.Identity }, stencilOrder).LargestEnergy() + 1) / 2)));

    private double LengthAt(double smearing) => Math.Max(ShortestThermalLength, FermiWavenumber / (Math.PI * smearing));

    private QuadratureSetup Setup(Int3 counts, int stencilOrder, double box)
    {
        var grid = new Grid(study.Crystal.Cell, study.Deformation, counts);
        int order = OrderFor(grid, stencilOrder, box);
        return study.Method == Method.ClenshawCurtis ? new(grid, stencilOrder, box, 2 * order - 1, QuadratureRule.ClenshawCurtis) : new(grid, stencilOrder, box, order);
    }
}
