using System.Text.Json.Nodes;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Cells;
using Dft.Numerics.Problems.Dislocations;
using Dft.Numerics.Problems.Faults;
using Dft.Numerics.Problems.OnFiniteElements;
using Dft.Numerics.Problems.PointDefects;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>
/// All that the reports and files say of a run that is particular to its kind of problem: its words, result
/// keys, pictures and files. The defaults suit a perfect periodic cell on a grid. A new kind of problem needs
/// one class derived from this, and a line in <see cref="For(Outcome)"/>.
/// </summary>
internal abstract class Presenter(Outcome run)
{
    /// <summary>The name of every drawing and table that any kind writes.</summary>
    public static IReadOnlyList<string> FileNames { get; } =
    [FaultPresenter.TableName, FaultPresenter.DrawingName, DislocationPresenter.DrawingName];

    public Outcome Run { get; } = run;

    public Model Model => Run.Problem.Model;

    /// <summary>
    /// The defects in words, such as "2 vacancies". Null for a perfect crystal or a molecule.
    /// </summary>
    public virtual string? DefectsInWords => null;

    public virtual string DomainInWords => "periodic";

    /// <summary>The number in the specimen, or zero if the run ended before it had one.</summary>
    public virtual long Atoms => Run.History.Discretisation?.Atoms ?? 0;

    /// <summary>The resolved atoms and the other nodes of any quasi-continuum mesh.</summary>
    public virtual long? RepresentativeAtoms =>
        (Run.History.Discretisation as SampledDiscretisation)?.Counts.ResolvedAtoms;

    /// <summary>The job's cell, before any strain. A molecule has none.</summary>
    public virtual Mat3? UnitCell => Model.Crystal.Cell;

    /// <summary>The job's domain.radius, if it has one.</summary>
    public virtual double? DomainRadius => null;

    /// <summary>The cell of the atoms in an XYZ file, or null if they are a finite cluster.</summary>
    public virtual SpecimenCell? SpecimenCell => Supercell(Int3.One);

    /// <summary>That of the whole specimen. Null if the run finds only a difference of energies.</summary>
    public virtual double? FreeEnergyPerAtom => null;

    /// <summary>That of the whole specimen, if it is periodic and has no defects.</summary>
    public virtual Mat3? SpecimenStress => null;

    /// <summary>Whether any part of the calculation uses k-points.</summary>
    public virtual bool HasKMesh => true;

    /// <summary>The setting numerics.coupling_points, if it applies.</summary>
    public virtual int? CouplingPoints => null;

    /// <summary>The setting numerics.share_elements, if it applies.</summary>
    public virtual bool? SharesElements => null;

    /// <summary>The settings of the corrector, if the run is coarse-grained.</summary>
    public CorrectorSettings? CorrectorSettings =>
        (Run.History.Discretisation as CoarseGrainedDiscretisation)?.Corrector;

    /// <summary>The result keys that a sweep tabulates. The first that any run has is plotted.</summary>
    public virtual IEnumerable<string> MainKeys => ["relaxationEnergyEv", "freeEnergyPerAtomEv"];

    /// <summary>What a caption calls the displacements of the quasi-continuum mesh.</summary>
    public virtual string DisplacementsInWords => "the displacements of the nodes";

    public static Presenter For(Outcome run) =>
        run.Problem switch
        {
            PerfectCellProblem cell => new PeriodicCellPresenter(run, cell.Repeat),
            FullResolutionProblem => new PeriodicCellPresenter(run, Int3.One),
            FiniteElementCellProblem cell => new FiniteElementPresenter(run, cell.MeshRule),
            MoleculeProblem molecule => new MoleculePresenter(run, molecule.MeshRule),
            KPointSupercellProblem supercell => new SupercellPresenter(run, supercell, supercell.Repeat),
            QuadratureSupercellProblem supercell => new SupercellPresenter(run, supercell, supercell.Repeat),
            EmbeddedDefectProblem embedded => new EmbeddedDefectPresenter(run, embedded),
            FaultProblem fault => new FaultPresenter(run, fault),
            DislocationProblem dislocation => new DislocationPresenter(run, dislocation),
            _ => throw new NotSupportedException($"{run.Problem.GetType().Name} has no presenter."),
        };

    /// <summary>For a problem that has not been run, of which only the description can be asked.</summary>
    public static Presenter For(Problem problem) =>
        For(new Outcome(problem, new RunHistory(), Result: null, Failure: "it has not been run"));

    /// <summary>Adds what a converged run found to its summary.</summary>
    public abstract void AddSummary(SummaryRows rows);

    /// <summary>Adds what a converged run found to result.json.</summary>
    public abstract void AddResults(JsonObject json);

    /// <summary>Adds to result.json what follows from all the runs of a sweep together.</summary>
    public virtual void AddSweepResults(JsonObject json, Sweep sweep, ImmutableArray<Outcome> runs) { }

    /// <summary>Adds the settings of the unit cell's grid or mesh, under their keys in [numerics].</summary>
    /// <param name="numerics">The table to add to.</param>
    /// <param name="cell">Null if the run ended before it had any.</param>
    public virtual void AddGridSettings(JsonObject numerics, UnitCellSettings? cell)
    {
        numerics.Put("grid", Json.Counts(cell?.Grid));
        numerics.Put("stencil_order", cell?.StencilOrder);
    }

    /// <summary>Adds the unit cell's grid or mesh to the forecast of a job.</summary>
    public virtual void AddGridForecast(SummaryRows rows, UnitCellSettings cell) =>
        rows.Add("unit cell", $"grid {cell.Grid}, stencil of order {cell.StencilOrder}{KMeshClause(cell)}");

    /// <summary>
    /// A converged run's own pictures. The report shows them before those that all kinds have.
    /// </summary>
    public virtual IEnumerable<Picture> Pictures() => [];

    /// <summary>A converged run's own SVG files.</summary>
    public virtual IEnumerable<Drawing> Drawings() => [];

    /// <summary>The SVG files that a sweep keeps of its last run, if that converged.</summary>
    public virtual IEnumerable<Drawing> DrawingsAfterSweep() => [];

    /// <summary>A converged run's own CSV files.</summary>
    public virtual IEnumerable<DataTable> Tables() => [];

    /// <summary>
    /// The plane that pictures of the fields show. By default it holds the first two cell vectors.
    /// </summary>
    public virtual MapPlane PlaneThrough(FieldMap fields)
    {
        var cell = fields.Atoms.Cell;
        var up = cell.Dual.C.Cross(cell.A).Unit;
        return new MapPlane(CentreOf(fields), cell.A.Unit, up, ReachIn(fields));
    }

    /// <summary>How far a point is from the defect, given its offset from the defect's centre.</summary>
    public virtual double DistanceFromDefect(Vec3 offset) => offset.Length;

    /// <summary>The first defect, or else the first atom.</summary>
    protected static Vec3 CentreOf(FieldMap fields) =>
        fields.Centre ?? fields.Atoms.Atoms[0].Fractional * fields.Atoms.Cell;

    /// <summary>The sampled radius if it is finite, or else half the width of the block.</summary>
    protected double ReachIn(FieldMap fields)
    {
        if (CorrectorSettings is { } settings && double.IsFinite(settings.SampledRadius))
            return settings.SampledRadius;

        var cell = fields.Atoms.Cell;
        return Math.Max(cell.A.Length, cell.B.Length) / 2;
    }

    protected SpecimenCell Supercell(Int3 repeat) =>
        new(Mat3.Diagonal(repeat) * Model.Crystal.Cell * Model.Deformation, PeriodicAlong: "T T T");

    protected string KMeshClause(UnitCellSettings cell) => HasKMesh ? $", k-mesh up to {cell.KMesh}" : "";

    protected TResult ResultAs<TResult>()
        where TResult : Result =>
        (TResult?)Run.Result ?? throw new InvalidOperationException($"The run has no result: {Run.Failure}");
}

/// <summary>The cell that an XYZ file gives for a specimen.</summary>
/// <param name="Vectors">One in each row.</param>
/// <param name="PeriodicAlong">T or F for each vector, as extended XYZ writes it.</param>
internal sealed record SpecimenCell(Mat3 Vectors, string PeriodicAlong);

/// <summary>A picture in the HTML report.</summary>
internal sealed record Picture(string Svg, string Caption);

/// <summary>An SVG file. It is drawn only when it is written.</summary>
internal sealed record Drawing(string FileName, Func<string> Svg);

/// <summary>A CSV file. Its first row is the heading.</summary>
internal sealed record DataTable(string FileName, IReadOnlyList<string[]> Rows);
