using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The box rule: how large a box each quadrature is cut to, and how many steps it takes.
/// <para>
/// A quadrature at a point sees the Hamiltonian only inside a box around that point (the paper, §5.2). The
/// density matrix falls over the <see cref="ThermalLength"/> ℓ, so the box's half-width is R = c ℓ, with c
/// from the accuracy. The order K = R √(W/2), with W the width of the spectrum, then ends the series just as
/// the echo from the box's walls would return.
/// </para>
/// <para>
/// The cost goes as R⁴. So cold electrons keep a small box on the fine grid, and get a second, wide box on a
/// coarse grid for what the small one loses. See docs/method.md, "Gauss spectral quadrature" and "Low
/// smearing". This class is the rule for point defects, and <see cref="SlipBoxRule"/> adapts it to faults
/// and dislocations.
/// </para>
/// </summary>
internal class BoxRule(Model model, QuadratureRule rule)
{
    /// <summary>
    /// The box does not shrink with a thermal length below this, in bohr, since it must still hold the
    /// defect's screening cloud. At 2 eV, an Al solute in Mg erred by 28, 11 and 2 meV in boxes of 7, 9 and
    /// 12 bohr. At 1.2 eV, forces around a vacancy in eight sites erred by 13 and 3 meV/Å in boxes of 11 and
    /// 14 bohr.
    /// </summary>
    public const double ScreeningCloudLength = 7.5;

    /// <summary>The wide box stops following the thermal length here, which is Al at 0.19 eV.</summary>
    protected const double LongestThermalLength = 42;

    /// <summary>
    /// The coarse grid may err this many times as much as the fine one, since it finds only a small
    /// correction.
    /// </summary>
    private const double CoarseSlack = 300;

    private const int CoarseStencilOrder = 8;
    private const int LeastOrder = 4;

    protected Model Model => model;

    protected virtual bool NeedsWideBox => ThermalLength.IsCold(model);

    /// <summary>The length that takes the place of ℓ for the wide box.</summary>
    protected virtual double WideLength => Math.Min(LongestThermalLength, ThermalLength.Of(model));

    /// <summary>
    /// The coarse grid holds waves up to this many Fermi wavenumbers. Those up to two scatter one state of
    /// the Fermi surface into another.
    /// </summary>
    protected virtual double CoarseCutoff => 2.8;

    /// <summary>
    /// K = R √(W/2). A Chebyshev series of degree 2K carries a slow electron a distance 2K √(2/W), which is
    /// then to the wall and back.
    /// </summary>
    public static int OrderFor(Grid grid, int stencilOrder, double halfWidth)
    {
        var stencil = new Stencil(grid with { Deformation = Mat3.Identity }, stencilOrder);

        // The potential adds about a hartree to the range of the kinetic energy.
        double spectralWidth = stencil.LargestEnergy() + 1;
        return Math.Max(LeastOrder, (int)Math.Round(halfWidth * Math.Sqrt(spectralWidth / 2)));
    }

    /// <summary>The quadrature in a box of a given half-width, with the order that goes with it.</summary>
    public QuadratureSetup InBox(Int3 counts, int stencilOrder, double halfWidth)
    {
        var grid = new Grid(model.Crystal.Cell, model.Deformation, counts);
        int gaussSteps = OrderFor(grid, stencilOrder, halfWidth);

        // K Lanczos steps are exact to degree 2K − 1, and K Chebyshev steps to degree K (§5.3 and §5.4).
        int steps = rule == QuadratureRule.Gauss ? gaussSteps : 2 * gaussSteps - 1;
        return new QuadratureSetup(grid, stencilOrder, halfWidth, steps, rule);
    }

    /// <summary>The quadrature on the fine grid, which is the predictor's.</summary>
    public QuadratureSetup FineBox(Int3 counts, int stencilOrder)
    {
        double length = NeedsWideBox ? WarmLength() : ThermalLength.Of(model);
        double halfWidth = model.Accuracy.Box * Math.Max(length, ScreeningCloudLength);
        var setup = model.Overrides.BoxHalfWidth is { } given
            ? InBox(counts, stencilOrder, given)
            : TrimmedToVectors(InBox(counts, stencilOrder, halfWidth));
        return setup with { Order = model.Overrides.QuadratureOrder ?? setup.Order };
    }

    /// <summary>
    /// The quadrature on a coarse grid that completes the fine one, or null if none is needed.
    /// </summary>
    /// <param name="fine">The result of <see cref="FineBox"/>.</param>
    /// <param name="species">Every species that the grid must hold.</param>
    public QuadratureSetup? WideBox(QuadratureSetup fine, IEnumerable<Ion> species)
    {
        double wanted = NeedsWideBox ? model.Accuracy.Box * WideLength : 0;
        double halfWidth = model.Overrides.WideBoxHalfWidth ?? wanted;
        if (halfWidth <= fine.BoxHalfWidth)
            return null;

        var counts = model.Overrides.WideBoxGrid ?? CoarseGrid(species.Min(CoarseSpacing));
        return InBox(counts, CoarseStencilOrder, halfWidth);
    }

    /// <summary>What a user must know before trusting these boxes.</summary>
    public IEnumerable<string> Warnings()
    {
        double length = ThermalLength.Of(model);
        if (model.Overrides.WideBoxHalfWidth is null && length > LongestThermalLength)
        {
            double wanted = model.Accuracy.Box * length;
            double used = model.Accuracy.Box * LongestThermalLength;
            yield return $"in a metal, this smearing asks for a wide box of half-width {wanted:0} bohr, "
                + $"and {used:0} bohr is used; "
                + "set numerics.wide_box_half_width to test what that does to the energy";
        }
    }

    protected virtual Int3 CoarseGrid(double spacing) => GridRule.Counts(model.Crystal, spacing);

    /// <summary>
    /// The kernel sweeps a box's rows in whole vectors, so a row with one point past a whole vector costs a
    /// vector more. This drops that point, if the walls then move by under 4%.
    /// </summary>
    private static QuadratureSetup TrimmedToVectors(QuadratureSetup setup)
    {
        int pointsToWall = setup.HasFeasibleBox ? setup.Box().Reach.Z : 0;
        bool hasOnePointOver = 2 * pointsToWall % BoxLayout.Line == 0;
        double trimmed = pointsToWall * setup.CellGrid.ReferenceSteps.C.Length * 0.999;
        bool wallsBarelyMove = trimmed / setup.BoxHalfWidth is > 0.96 and < 1;
        return hasOnePointOver && wallsBarelyMove ? setup with { BoxHalfWidth = trimmed } : setup;
    }

    /// <summary>Beside a wide box, the fine box is sized for a smearing of 0.8 eV, or more.</summary>
    private double WarmLength()
    {
        double smearing = Math.Max(ThermalLength.WarmSmearing, model.Smearing);
        return Math.Min(ThermalLength.Cold, ThermalLength.At(model, smearing));
    }

    private double CoarseSpacing(Ion ion) =>
        GridRule.Spacing(
            ion,
            atomicVolume: model.Crystal.Volume / model.Crystal.Atoms.Length,
            model.Broadening.Width,
            CoarseStencilOrder,
            bound: CoarseSlack * model.Accuracy.QuadratureGridError,
            widest: Math.PI / (CoarseCutoff * model.FermiWavenumber)
        );
}
