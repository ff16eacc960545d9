using System.Text.Json.Nodes;
using Dft.Numerics.Algebra;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Dislocations;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;
using Dft.Seed.Jobs;
using OxyPlot;

namespace Dft.Seed.Reports;

/// <summary>Presents one period of a straight dislocation in a cylinder.</summary>
internal sealed class DislocationPresenter(Outcome run, DislocationProblem problem) : Presenter(run)
{
    public const string DrawingName = "core.svg";
    public const string SlopeKey = "excessSlopeEvPerAngstrom";

    /// <summary>The pictures of the fields reach this many sampled radii from the centre.</summary>
    private const double FieldMargin = 1.3;

    /// <summary>The picture of the core is this many times as wide as the resolved atoms are.</summary>
    private const double CoreMargin = 1.12;

    /// <summary>
    /// An arrow for a misfit of b/2 covers this share of the distance between its two atoms.
    /// </summary>
    private const double ArrowShare = 0.85;

    public override string DefectsInWords => "a dislocation";

    public override string DomainInWords =>
        $"one period of a cylinder of radius {problem.Radius * Units.AngstromPerBohr / 10:G4} nm";

    public override long? RepresentativeAtoms =>
        (Run.Result as DislocationResult)?.RepresentativeAtoms ?? base.RepresentativeAtoms;

    public override double? DomainRadius => problem.Radius;

    public override SpecimenCell SpecimenCell => new(Run.Result?.Fields?.Atoms.Cell ?? OrientedCell, "F F T");

    public override IEnumerable<string> MainKeys =>
        ["excessEnergyEvPerAngstrom", "coreEnergyEvPerAngstrom", "faultEnergyMjPerM2", "relaxationEnergyEv"];

    public override string DisplacementsInWords => "the displacements of the nodes beyond the elastic field";

    /// <summary>The cell that the grid follows, with its third vector along the line.</summary>
    private Mat3 OrientedCell => problem.Line().Cell.Cell;

    private DislocationResult Result => ResultAs<DislocationResult>();

    public override void AddSummary(SummaryRows rows)
    {
        string unit = CommonQuantities.WithRelaxation("eV/Å", problem);
        rows.Add("excess energy", InEvPerAngstrom(Result.ExcessEnergy), unit);
        rows.Add("core energy", InEvPerAngstrom(Result.CoreEnergy), "eV/Å inside a radius b");
        rows.Add("prelogarithm", InEvPerAngstrom(Result.Prelogarithm), "eV/Å");
        rows.AddPerArea("fault energy", Result.FaultEnergy);
        rows.AddRelaxationEnergy(Run);
        rows.AddElasticConstants(Result);
    }

    public override void AddResults(JsonObject json)
    {
        var line = Result.Line;
        json["excessEnergyEvPerAngstrom"] = InEvPerAngstrom(Result.ExcessEnergy);
        json["coreEnergyEvPerAngstrom"] = InEvPerAngstrom(Result.CoreEnergy);
        json["prelogarithmEvPerAngstrom"] = InEvPerAngstrom(Result.Prelogarithm);
        json["dislocation"] = new JsonObject
        {
            ["burgersAngstrom"] = Json.Vector(Units.AngstromPerBohr * line.Burgers),
            ["periodAngstrom"] = Json.Vector(Units.AngstromPerBohr * line.Period),
            ["position"] = Json.Vector(line.Centre * Model.Crystal.Cell.Inverse),
        };
        json["faultEnergyMjPerM2"] = Result.FaultEnergy * Units.MjPerM2PerAtomicUnit;
        json.AddRelaxationEnergy(Result);
        json.AddElasticConstants(Result);
    }

    public override void AddSweepResults(JsonObject json, Sweep sweep, ImmutableArray<Outcome> runs)
    {
        if (sweep.Keys is ["radius"] && ExcessEnergySlope.Fit(runs) is { } slope)
            json[SlopeKey] = InEvPerAngstrom(slope);
    }

    public override void AddGridForecast(SummaryRows rows, UnitCellSettings cell)
    {
        rows.Add("oriented cell", $"{OrientedCell} bohr");
        base.AddGridForecast(rows, cell);
    }

    public override IEnumerable<Picture> Pictures()
    {
        const string caption =
            "Each arrow shows the relative displacement of two neighbours along the Burgers vector b. "
            + "An arrow that joins its two atoms stands for b/2.";
        return [new Picture(DrawCore(), caption)];
    }

    public override IEnumerable<Drawing> Drawings() => [new Drawing(DrawingName, DrawCore)];

    public override IEnumerable<Drawing> DrawingsAfterSweep() => Drawings();

    /// <summary>The plane across the line, with the glide plane's normal upwards.</summary>
    public override MapPlane PlaneThrough(FieldMap fields) =>
        new(CentreOf(fields), Result.Line.Glide, Result.Line.Plane.Normal, FieldMargin * ReachIn(fields));

    public override double DistanceFromDefect(Vec3 offset) => Result.Line.ExtendedCore.Across(offset).Length;

    private static double InEvPerAngstrom(double perLength) => perLength * Units.EvPerAngstromPerAtomicUnit;

    /// <summary>
    /// Vitek's map of differential displacements. Each arrow lies between two neighbours, and its length is
    /// in proportion to their relative displacement along b.
    /// </summary>
    private string DrawCore()
    {
        var line = Result.Line;
        Vec3[] atoms = [.. Run.History.ResolvedAtoms.Select(atom => atom.Position)];
        double extent = atoms.Select(line.Project).Max(at => Math.Max(Math.Abs(at.X), Math.Abs(at.Y)));
        var plane = new MapPlane(line.Centre, line.Glide, line.Plane.Normal, CoreMargin * extent);
        var plot = plane.NewPlot();
        plot.WithDots(atoms.Select(plane.Project), MapPlane.AtomSize, OxyColors.White, OxyColors.Black);
        foreach (var bond in Result.Bonds)
        {
            double halfLength = ArrowShare * bond.Misfit.Dot(line.Burgers) / line.Burgers.LengthSquared;
            var half = halfLength * (bond.To - bond.From);
            var middle = (bond.From + bond.To) / 2;
            plane.AddArrow(plot, middle - half, middle + half);
        }

        return MapPlane.Svg(plot);
    }
}
