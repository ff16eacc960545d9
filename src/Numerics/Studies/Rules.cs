using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>The numerical settings of a coarse-grained calculation, beside those of its predictor.</summary>
/// <param name="Quadrature">The stencil, box and order.</param>
/// <param name="FermiSurface">Those of a cold run's wide box, on its coarse grid.</param>
/// <param name="ResolvedRadius">Atoms this near a defect get Hellmann-Feynman forces.</param>
/// <param name="FullRadius">Every grid point this near a defect is sampled.</param>
/// <param name="SampledRadius">No point further out is.</param>
/// <param name="CouplingPoints">Inner points of the coupling integral.</param>
/// <param name="Tolerance">The residual at which the loop stops.</param>
/// <param name="MaxIterations">The loop gives up after this many.</param>
/// <param name="UseSymmetry">Whether equivalent points share a quadrature.</param>
internal sealed record DefectSettings(
    QuadratureSetup Quadrature, QuadratureSetup? FermiSurface, double ResolvedRadius, double FullRadius, double SampledRadius,
    int CouplingPoints, double Tolerance, int MaxIterations, bool UseSymmetry)
{
    public IEnumerable<QuadratureSetup> Levels => FermiSurface is null ? [Quadrature] : [Quadrature, FermiSurface];
}

/// <summary>Chooses every numerical setting of a study from its crystal, its solutes and its smearing.</summary>
internal sealed class Rules(Study study)
{
    /// <summary>1 meV/Å. A molecule's bonds and a bare nucleus are far stiffer, and get ten times that.</summary>
    private const double DefaultForceTolerance = 1.9446904e-5;

    /// <summary>A Hellmann-Feynman force needs every point within this many bohr of its atom to be sampled.</summary>
    public const double ForceMargin = 4.5;

    /// <summary>A solute's energy holds its whole atom, so its grid error does not cancel, and gets this share of the host's bound.</summary>
    private const double SoluteShare = 0.5;

    /// <summary>The <see cref="GridRule"/> is asked about this order for a k-point grid: its error then stands in for aliasing too.</summary>
    private const int AliasingOrder = 12;

    /// <summary>The k-point solver applies the stencil in Fourier space, where any order costs the same.</summary>
    private const int BlochStencilOrder = 32;

    /// <summary>What the predictor lacks in self-consistency shows up in every cell of a defect's block, so it is converged far.</summary>
    private const double PredictorTolerance = 5e-8;

    /// <summary>The Cauchy-Born rule needs a strain that changes little from cell to cell, and near a defect it changes by about itself.</summary>
    public const double LargestEdgeStrain = 0.015;

    /// <summary>The resolved radius grows by this factor, which about halves the strain at its edge, at most so many times.</summary>
    private const double Growth = 1.25, MostGrowths = 3;

    /// <summary>A dislocation's strain falls as 1/r and not as 1/r³, so its resolved radius is this much larger than a point defect's.</summary>
    private const double LineFactor = 1.3;

    /// <summary>The k-mesh's period, in bohr, at which a mesh's error is estimated.</summary>
    private const double TrialSpan = 12;

    private const int DefaultMaxIterations = 60;

    private readonly Crystal crystal = study.Crystal;
    private readonly Accuracy accuracy = study.Accuracy;
    private readonly Overrides given = study.Overrides;
    private readonly BoxRule boxes = new(study with { Crystal = FrozenCore.Valence(study.Crystal) });

    public double ForceTolerance => given.ForceTolerance ?? (study.Isolated || crystal.Species.Any(ion => ion.IsAllElectron) ? 10 : 1) * DefaultForceTolerance;

    /// <summary>The residual at which a relaxation may end: it errs the forces by a quarter of their tolerance.</summary>
    public double ScfToleranceAtRest => Math.Min(12 * ForceTolerance, given.ScfTolerance ?? double.MaxValue);

    public bool ShareElements => given.ShareElements ?? true;

    public int MaxRelaxationSteps => given.MaxRelaxationSteps ?? (study.Dislocation is null ? 40 : 200);

    /// <summary>The basis of the perfect crystal shuffles only if the job relaxes or strains it.</summary>
    public double ShuffleTolerance => study.Relax || study.Strain != default ? ForceTolerance / 2 : double.PositiveInfinity;

    /// <summary>The number of cells in a stack that keeps a fault from its periodic image.</summary>
    public int SlabCells => (int)Math.Ceiling(2 * (given.ResolvedRadius ?? accuracy.RelaxedShells * crystal.NearestNeighbourDistance) * crystal.Cell.Dual.C.Length);

    private double DefaultResolvedRadius => crystal.NearestNeighbourDistance
        * (study.Dislocation is not null ? LineFactor * accuracy.RelaxedShells : study.Relax || study.IsExtended ? accuracy.RelaxedShells * Math.Pow(Growth, study.Growths) : 1.2);

    private double FermiWavenumber => ElectronGas.FermiWavenumber(crystal.MeanDensity);

    private double FriedelWavelength => Math.PI / FermiWavenumber;

    private int MaxIterations => given.MaxScfIterations ?? DefaultMaxIterations;

    private bool UseSymmetry => given.Symmetry ?? true;

    /// <summary>What a user must know before trusting the result of these settings.</summary>
    public IEnumerable<string> Warnings()
    {
        foreach (string warning in boxes.Warnings()) yield return warning;
        if (given.FullRadius < given.ResolvedRadius + ForceMargin * 0.999)
            yield return $"numerics.full_radius is less than {ForceMargin} bohr beyond numerics.resolved_radius, so the outer atoms' forces are unreliable";
    }

    /// <summary>The settings for the k-point solver when its results are the answer.</summary>
    public UnitCellSettings Bloch() =>
        Cell(Counts(Math.Min(given.StencilOrder ?? AliasingOrder, AliasingOrder), accuracy.BlochGridError), given.StencilOrder ?? BlochStencilOrder, given.ScfTolerance ?? accuracy.ScfTolerance / 500);

    /// <summary>The settings for a mesh. Atoms that must come to rest need more self-consistency.</summary>
    public UnitCellSettings OnMesh(FiniteElementSettings mesh) =>
        Cell(MeshRule.Picture(crystal, mesh), BlochStencilOrder, given.ScfTolerance ?? accuracy.ScfTolerance / (double.IsFinite(ShuffleTolerance) ? 250 : 50)) with { FiniteElements = mesh };

    /// <summary>The settings of a quick solution on a mesh, which serves only to find its error. The energy goes as the square of the residual.</summary>
    public UnitCellSettings Trial(FiniteElementSettings mesh) =>
        OnMesh(mesh with { SpectrumSplitting = false }) with { Tolerance = Math.Min(2e-3, Math.Sqrt(new MeshRule(study).Tolerance) / 20), KMesh = study.Isolated ? Int3.One : KMesh.Spanning(crystal.Cell, TrialSpan) };

    /// <summary>The settings for the k-point solver when it is the predictor, which shares the quadrature's grid and stencil.</summary>
    public UnitCellSettings Predictor() => Cheapest(accuracy.QuadratureGridError, PredictorTolerance);

    /// <summary>The settings of a cell that is sampled at every point. Its k-mesh is not used.</summary>
    public (UnitCellSettings Cell, QuadratureSetup Quadrature) FullResolution()
    {
        var cell = Cheapest(accuracy.FullResolutionError, given.ScfTolerance ?? accuracy.ScfTolerance / 25);
        return (cell, boxes.FullResolution(cell.Grid, cell.StencilOrder));
    }

    /// <summary>
    /// The k-meshes to try, coarsest first. A metal needs the last. A crystal with a gap is converged long before a cold metal is,
    /// and may stop once two in a row agree.
    /// </summary>
    public ImmutableArray<Int3> KMeshLadder()
    {
        if (study.Isolated) return [Int3.One];
        var ladder = ImmutableArray.CreateBuilder<Int3>();
        for (double span = accuracy.KSpan * 7; given.KMesh is null && crystal.Electrons % 2 == 0 && span * 1.4 < boxes.MetalSpan; span *= 1.4)
            ladder.Add(KMesh.Spanning(crystal.Cell, span));
        return [.. ladder.Append(given.KMesh ?? KMesh.Spanning(crystal.Cell, boxes.MetalSpan)).Distinct()];
    }

    /// <summary>
    /// The study of the perfect crystal alone, in some cell of it, for stresses. Those want a k-point calculation's own fine grid,
    /// and another cell than the job's, so only the accuracy sets their grid and k-mesh.
    /// </summary>
    public Study Alone(Crystal cell) => study with
    {
        Crystal = cell,
        Method = study.UsesQuadrature ? Method.Bloch : study.Method,
        FrozenCore = false,
        Defects = [],
        Dislocation = null,
        Fault = null,
        Overrides = study.Method == Method.FiniteElement ? given with { KMesh = null } : new() { ForceTolerance = given.ForceTolerance },
    };

    /// <summary>The residual to stop at after a step from forces of this size: it errs the next forces by about a fiftieth of itself per bohr.</summary>
    public double ScfToleranceFor(double largestForce) => Math.Max(ScfToleranceAtRest, largestForce);

    /// <summary>The same study with more resolved atoms, if the strain at their edge is too large and the rules may change their number.</summary>
    public Study? Grown(double edgeStrain) =>
        edgeStrain > LargestEdgeStrain && given is { ResolvedRadius: null, FullRadius: null, SampledRadius: null } && study.Growths < MostGrowths
            ? study with { Growths = study.Growths + 1 } : null;

    public DefectSettings Defect(UnitCellSettings predictor)
    {
        var quadrature = boxes.Corrector(predictor.Grid, predictor.StencilOrder);
        bool everywhere = study.Repeat is not null && given is { ResolvedRadius: null, FullRadius: null, SampledRadius: null };
        double resolved = everywhere ? double.PositiveInfinity
            : given.ResolvedRadius ?? Math.Min(given.FullRadius - ForceMargin ?? double.MaxValue, DefaultResolvedRadius);
        double full = given.FullRadius ?? resolved + ForceMargin;
        double sampled = Math.Max(full, given.SampledRadius ?? full + accuracy.CoarseShell * FriedelWavelength);

        // A fault has few points, and its grid may be odd along the plane, so it has no coarse ones.
        if (study.Fault is not null) full = sampled;
        bool strong = study.Species.Any(ion => ion.IsNonlocal) || study.Defects.Any(defect => defect.Site.IsInterstitial);
        return new(
            quadrature, boxes.FermiSurface(quadrature), resolved, full, sampled,
            given.CouplingPoints ?? accuracy.CouplingPoints + (strong ? 1 : 0), given.ScfTolerance ?? accuracy.ScfTolerance, MaxIterations, UseSymmetry);
    }

    /// <summary>Each of the study's defects alone, with every setting of the complex's, so that the errors cancel in the binding energy.</summary>
    public IEnumerable<Study> Separated(UnitCellSettings cell, DefectSettings settings, DefectCell block)
    {
        var group = block.CellGrid.Symmetries(block.Host.Deformed(study.Deformation));
        var matching = given with
        {
            Grid = cell.Grid,
            StencilOrder = cell.StencilOrder,
            WideBoxGrid = settings.FermiSurface?.CellGrid.Counts,
            ResolvedRadius = settings.ResolvedRadius,
            CouplingPoints = settings.CouplingPoints,
        };
        return study.Defects.Select(defect => study with { Defects = [defect.Representative(block.Host, group)], Overrides = matching, ErrorBar = false, Growths = 0 });
    }

    /// <summary>
    /// The radius of an embedded defect's window. Thomas-Fermi screening ends the corrector within five screening lengths,
    /// and no box around a point of the core may hold the defect's periodic image.
    /// </summary>
    public double WindowRadius(DefectSettings settings) =>
        Math.Max(settings.SampledRadius + 5 / Math.Sqrt(4 * FermiWavenumber / Math.PI), (settings.FermiSurface?.BoxHalfWidth + settings.FullRadius) / 2 ?? 0);

    /// <summary>The block of cells that holds the fields, in a host that may have been shuffled.</summary>
    public DefectCell Block(Crystal host, DefectSettings settings) => study.Repeat is { } repeat
        ? new(host, settings.Quadrature.CellGrid, repeat, periodic: true, study.Defects)
        : DefectCell.Around(host, settings.Quadrature.CellGrid, study.Defects, WindowRadius(settings));

    /// <summary>Of the stencil orders, each on the coarsest grid that it allows, the cheapest for quadratures: cost goes as order × points^(7/3).</summary>
    private UnitCellSettings Cheapest(double gridError, double tolerance)
    {
        int[] orders = given.StencilOrder is { } order ? [order] : given.Grid is null ? [8, 10, 12] : [12];
        int overhead = crystal.IsNonlocal ? 14 : 2;
        return orders.Select(order => Cell(Counts(order, gridError), order, tolerance)).MinBy(cell => (cell.StencilOrder + overhead) * Math.Pow(cell.Grid.Product, 7.0 / 3))!;
    }

    private Int3 Counts(int stencilOrder, double bound)
    {
        // However soft the ions, an atom gets six steps, and an electron ten smearings above the Fermi level gets 3.5 to its wave.
        double volume = crystal.Volume / crystal.Atoms.Length;
        double widest = Math.Min(Math.Cbrt(volume) / 6, 2 * Math.PI / 3.5 / Math.Sqrt(FermiWavenumber * FermiWavenumber + 20 * study.Smearing));
        if (given.Grid is { } grid) return grid;
        var counts = GridRule.Counts(crystal, study.Species.Min(ion => GridRule.Spacing(ion, volume, study.Smearing, stencilOrder, crystal.Species.Contains(ion) ? bound : SoluteShare * bound, widest)));

        // Coarse sampling points need an even count in the one period along a dislocation.
        return study.Dislocation is null ? counts : counts with { Z = counts.Z + counts.Z % 2 };
    }

    // The unit cell of a coarse-grained run keeps its own iteration limit and its symmetry, whatever is set for the corrector.
    private UnitCellSettings Cell(Int3 counts, int stencilOrder, double tolerance) => new(
        counts, stencilOrder, study.Isolated ? Int3.One : given.KMesh ?? KMesh.Spanning(crystal.Cell, boxes.MetalSpan), study.Smearing, tolerance,
        study.HasCorrector ? DefaultMaxIterations : MaxIterations, UseSymmetry || study.HasCorrector, study.Functional);
}
