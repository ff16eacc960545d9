using Dft.Numerics.Algebra;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Seed.Reports;

/// <summary>Presents point defects in a periodic supercell, by either solver.</summary>
internal sealed class SupercellPresenter(Outcome run, PointDefectProblem problem, Int3 repeat)
    : PointDefectPresenter(run, problem)
{
    public override SpecimenCell SpecimenCell => Supercell(repeat);

    public override double? FreeEnergyPerAtom => Result.FreeEnergyPerAtom;

    public override Mat3? SpecimenStress => IsPerfect ? Result.Bulk.Stress : null;

    private SupercellResult Result => ResultAs<SupercellResult>();
}
