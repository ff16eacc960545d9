using Dft.Numerics.Bulk;
using Dft.Numerics.CoarseGraining;
using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>
/// Chooses the settings of point defects in the ground state (docs/method.md, "The ground state"). They all
/// follow from one length, the range R. The step in occupation is smoothed just enough that an electron at
/// the Fermi surface is forgotten by the time it has gone that far from a defect and come back.
/// </summary>
internal sealed class GroundStateRule(
    Model model,
    ImmutableArray<PointDefect> defects,
    double defaultResolvedRadius
) : PointDefectRule(model, QuadratureRule.Gauss, defects, defaultResolvedRadius)
{
    /// <summary>
    /// The step's width times the time 2R/v_F. At that time, the Fourier transform of its smoothing has
    /// fallen to 2%.
    /// </summary>
    private const double WidthTimesDuration = 6.5;

    /// <summary>The series goes on for this many times that long, which leaves room for its taper.</summary>
    private const double SeriesDuration = 1.1;

    /// <summary>The predictor's k-mesh has its periodic images this many ranges apart.</summary>
    private const double RangesPerKSpan = 2.6;

    /// <summary>The box's wall is at least this many Friedel wavelengths beyond the sampled points.</summary>
    private const double WallMargin = 1.5;

    /// <summary>
    /// The reservoirs start from the predictor's potential, which is nearly their own. Their levels are
    /// wanted to a meV, so one iteration is usually enough.
    /// </summary>
    private const double ReservoirTolerance = 1e-4;

    /// <summary>
    /// An ion is weak if the waves beyond <see cref="ShortWaves"/> lower each of its electrons by under this
    /// share of the Fermi energy. Al has 0.01 and Na 0.05. In Al, Sc has 0.1 and Cu 20.
    /// </summary>
    private const double WeakIonShare = 0.08;

    /// <summary>In Fermi wavenumbers.</summary>
    private const double ShortWaves = 2.6;

    /// <summary>R, which is also the radius of the box.</summary>
    public double Range =>
        Model.Overrides.BoxHalfWidth
        ?? Math.Max(Model.Accuracy.GroundStateRange, Radii().Sampled + WallMargin * FriedelWavelength);

    protected override Broadening Broadening => new(StepShape.ShortRanged, WidthTimesDuration / Duration);

    /// <summary>The samples fade over one period of the Friedel oscillations.</summary>
    protected override double OuterShellWavelengths => 1;

    private double FermiEnergy => Math.Pow(Model.FermiWavenumber, 2) / 2;

    /// <summary>The time in which an electron at the Fermi surface goes the range and back.</summary>
    private double Duration => 2 * Range / Model.FermiWavenumber;

    public override ImmutableArray<Int3> PredictorKMeshes() =>
        [Model.Overrides.KMesh ?? KMesh.Spanning(Model.Crystal.Cell, RangesPerKSpan * Range)];

    public override CorrectorSettings Settings(UnitCellSettings predictor)
    {
        var settings = base.Settings(predictor);
        var grid = settings.Quadrature.CellGrid;
        int order = Model.Overrides.QuadratureOrder ?? OrderOn(grid, predictor.StencilOrder);
        return new LowRankSettings(settings)
        {
            Quadrature = new QuadratureSetup(grid, predictor.StencilOrder, Range, order),
            WideBox = null,
            BasisWavenumber = Model.FermiWavenumber + Model.Accuracy.BasisSpread / settings.SampledRadius,
        };
    }

    public override void CheckBoxes(UnitCellSettings predictor)
    {
        if (Model.Overrides is { WideBoxHalfWidth: not null } or { WideBoxGrid: not null })
        {
            throw new CalculationException(
                "the ground state has no wide box; remove numerics.wide_box_half_width and wide_box_grid"
            );
        }

        double least = Radii().Sampled + FriedelWavelength / 2;
        if (Range < least)
        {
            throw new CalculationException(
                "in the ground state one box holds every sampled point; "
                    + $"set numerics.box_half_width to {least + 0.05:F1} bohr or more"
            );
        }

        base.CheckBoxes(predictor);
    }

    /// <summary>
    /// The wide step moves the crystal's Fermi level by some meV, and a defect's grand potential far less. So
    /// electrons and atoms are taken from the crystal with the k-point solver's narrow step.
    /// </summary>
    public override BulkCell ReservoirCell(BulkCell predictor)
    {
        Int3 kMesh = KMeshRule.For(Model with { Overrides = new Overrides() }).Densest;
        var settings = predictor.Settings with
        {
            KMesh = kMesh,
            Smearing = Model.Broadening.Width,
            StepShape = Model.Broadening.Shape,
            Tolerance = ReservoirTolerance,
        };
        var cell = predictor.Element.Cell with { Settings = settings, ExchangedIons = [] };
        return new BulkCell(new ElementProblem(cell), [kMesh]);
    }

    /// <summary>The window must hold the box.</summary>
    public override double WindowRadius(CorrectorSettings settings) =>
        Math.Max(base.WindowRadius(settings), settings.Quadrature.BoxHalfWidth);

    public override IQuadratures Quadratures(IStrand strand, CoreRegion region, Configuration first) =>
        new LowRankQuadratures(strand, region, first);

    protected override Int3 GridFor(int stencilOrder) =>
        KPointRule.GridFor(Model, Solutes, stencilOrder, Model.Accuracy.GroundStateGridError);

    protected override (Int3 Grid, int StencilOrder) GridAndStencil() =>
        StencilRule.CheapestAtLowRank(Model, GridFor);

    protected override IEnumerable<string> BoxWarnings() =>
        from ion in Model.Crystal.Species.Union(Solutes)
        where !IsWeak(ion)
        select $"the ground state's settings are chosen for simple metals, "
            + $"and {ion.Symbol} scatters strongly; "
            + "set error_bar = true, or compare with method = \"bloch\" in a supercell";

    /// <summary>Whether the electrons near it are nearly free, as they are not in a d shell.</summary>
    private bool IsWeak(Ion ion)
    {
        double atomicVolume = Model.Crystal.Volume / Model.Crystal.Atoms.Length;
        double spacing = Math.PI / (ShortWaves * Model.FermiWavenumber);
        double lost = GridRule.WaveError(ion, atomicVolume, Model.Broadening.Width, spacing, stencilOrder: 8);
        return lost / ion.Valence < WeakIonShare * FermiEnergy;
    }

    /// <summary>
    /// Half the degree of the series. Near the Fermi level, a Chebyshev term of degree n turns with the
    /// energy as a wave does in the time n / √((μ − low)(high − μ)), where low and high are the series'
    /// bounds.
    /// </summary>
    private int OrderOn(Grid grid, int stencilOrder)
    {
        double aboveLow = FermiEnergy + SpectralBounds.Margin;
        double belowHigh = new Stencil(
            grid with
            {
                Deformation = Mat3.Identity,
            },
            stencilOrder
        ).LargestEnergy();
        return (int)Math.Ceiling(SeriesDuration * Duration * Math.Sqrt(aboveLow * belowHigh) / 2);
    }
}
