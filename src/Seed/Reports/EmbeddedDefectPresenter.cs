using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Seed.Reports;

/// <summary>
/// Presents point defects in a large specimen, of which only the resolved atoms are listed.
/// </summary>
internal sealed class EmbeddedDefectPresenter(Outcome run, EmbeddedDefectProblem problem)
    : PointDefectPresenter(run, problem)
{
    public override string DomainInWords => "embedded";

    public override long? RepresentativeAtoms =>
        ElasticField?.RepresentativeAtoms ?? base.RepresentativeAtoms;

    public override SpecimenCell? SpecimenCell => null;

    protected override double? BindingEnergy => ResultAs<EmbeddedDefectResult>().BindingEnergy;

    protected override ElasticField? ElasticField => (Run.Result as EmbeddedDefectResult)?.ElasticField;
}
