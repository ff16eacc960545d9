using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Cells;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Seed.Jobs;

/// <summary>Reads electrons.smearing, whose zero asks for the ground state.</summary>
internal static class SmearingKey
{
    private const string Key = "smearing";
    private const string Least = "0.01 eV";

    public static double Read(JobTable electrons)
    {
        double smearing = electrons.Quantity(Key, Units.Energy, "0 eV", "100 eV")
            ?? throw electrons.Missing(Key, "\"0 eV\" for the ground state, or \"0.8 eV\"");
        if (smearing > 0 && smearing < Units.Energy.Parse(Least))
            throw electrons.Refusal(Key, $"must be {Least} or more, or else 0 eV for the ground state");

        return smearing;
    }

    /// <summary>Refuses the ground state of a kind of problem that has no rules for it.</summary>
    public static void Check(JobTable electrons, Problem problem)
    {
        if (!problem.Model.IsGroundState || problem is PerfectCellProblem or PointDefectProblem)
            return;

        throw electrons.Refusal(
            Key,
            "0 eV is for point defects, and for perfect crystals by the method \"bloch\"; "
                + $"this job needs a smearing of {Least} or more"
        );
    }
}
