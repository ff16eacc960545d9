using System.Text.Json.Nodes;
using Dft.Numerics.Algebra;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Faults;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Seed.Reports;

/// <summary>
/// Presents a generalised stacking-fault curve, of one fault or of a periodic stack of them.
/// </summary>
internal sealed class FaultPresenter(Outcome run, FaultProblem problem) : Presenter(run)
{
    public const string TableName = "fault.csv";
    public const string DrawingName = "fault.svg";

    public override string DefectsInWords => "a fault";

    public override string DomainInWords => IsEmbedded ? "embedded" : "periodic";

    public override SpecimenCell SpecimenCell =>
        new(Run.Result?.Fields?.Atoms.Cell ?? OrientedCell, IsEmbedded ? "T T F" : "T T T");

    public override IEnumerable<string> MainKeys => ["unstableFaultEnergyMjPerM2", "faultEnergyMjPerM2"];

    private bool IsEmbedded => problem is EmbeddedFaultProblem;

    /// <summary>The cell that the grid follows, with two vectors in the fault's plane.</summary>
    private Mat3 OrientedCell => problem.Plane().Cell.Cell;

    private FaultResult Result => ResultAs<FaultResult>();

    public override void AddSummary(SummaryRows rows)
    {
        var curve = Result.Curve;
        rows.AddPerArea("fault curve", curve.Energies);
        if (curve.Unstable is { } unstable)
            rows.AddPerArea("unstable fault", unstable);

        rows.AddPerArea("fault energy", curve.Energies[^1]);
        rows.AddElasticConstants(Result);
    }

    public override void AddResults(JsonObject json)
    {
        var curve = Result.Curve;
        json.Put("faultEnergyMjPerM2", curve.Energies[^1] * Units.MjPerM2PerAtomicUnit);
        json.Put("unstableFaultEnergyMjPerM2", curve.Unstable * Units.MjPerM2PerAtomicUnit);
        json.Put("faultCurveMjPerM2", Json.List(CurvePoints(), point => point.EnergyMjPerM2));
        json.AddElasticConstants(Result);
    }

    public override void AddGridForecast(SummaryRows rows, UnitCellSettings cell)
    {
        rows.Add("oriented cell", $"{OrientedCell} bohr");
        base.AddGridForecast(rows, cell);
    }

    public override IEnumerable<Picture> Pictures() =>
        [
            new Picture(
                DrawCurve(),
                "This is the fault's energy as one half of the crystal slides over the other."
            ),
        ];

    public override IEnumerable<Drawing> Drawings() => [new Drawing(DrawingName, DrawCurve)];

    public override IEnumerable<DataTable> Tables()
    {
        List<string[]> rows =
        [
            ["fraction", "energyMjPerM2"],
        ];
        foreach (var (fraction, energy) in CurvePoints())
            rows.Add([$"{fraction}", $"{energy}"]);

        return [new DataTable(TableName, rows)];
    }

    /// <summary>A plane across the fault, with the fault's normal upwards.</summary>
    public override MapPlane PlaneThrough(FieldMap fields)
    {
        var cell = fields.Atoms.Cell;
        double reach = Math.Min(ReachIn(fields) * 2, cell.C.Length / 2);
        return new MapPlane(CentreOf(fields), cell.A.Unit, cell.Dual.C.Unit, reach);
    }

    private IEnumerable<(double Fraction, double EnergyMjPerM2)> CurvePoints()
    {
        var energies = Result.Curve.Energies;
        for (int step = 0; step < energies.Length; step++)
            yield return (step / (energies.Length - 1.0), energies[step] * Units.MjPerM2PerAtomicUnit);
    }

    private string DrawCurve()
    {
        var plot = Figure.Between(Figure.Linear("share of the slip"), Figure.Linear("fault energy, mJ/m²"));
        return plot.WithLine(CurvePoints()).Svg();
    }
}
