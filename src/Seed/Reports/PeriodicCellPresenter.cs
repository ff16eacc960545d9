using System.Text.Json.Nodes;
using Dft.Numerics.Algebra;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Cells;

namespace Dft.Seed.Reports;

/// <summary>
/// Presents a periodic cell without defects, by k-points or by a quadrature at every point.
/// </summary>
/// <param name="run">The run.</param>
/// <param name="repeat">The cells whose atoms are listed.</param>
internal sealed class PeriodicCellPresenter(Outcome run, Int3 repeat) : Presenter(run)
{
    public override SpecimenCell SpecimenCell => Supercell(repeat);

    public override double? FreeEnergyPerAtom => Result.FreeEnergyPerAtom;

    public override Mat3? SpecimenStress => Result.Bulk.Stress;

    public override bool HasKMesh => Run.Problem.Method == Method.Bloch;

    private PeriodicCellResult Result => ResultAs<PeriodicCellResult>();

    public override void AddSummary(SummaryRows rows)
    {
        rows.AddRelaxationEnergy(Run);
        rows.AddElasticConstants(Result);
        rows.AddFreeEnergy(FreeEnergyPerAtom);
        rows.AddEntropy(Result.Bulk, Model.Smearing);
        rows.AddStress(Result.Bulk);
    }

    public override void AddResults(JsonObject json)
    {
        json.AddRelaxationEnergy(Result);
        json.AddFreeEnergy(FreeEnergyPerAtom);
        json.AddEntropy(Result.Bulk, Model.Smearing);
        json.AddStress(Result.Bulk);
        json.AddElasticConstants(Result);
    }
}
