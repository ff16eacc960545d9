using Dft.Actors;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>What a publication that uses a job's results should cite.</summary>
internal static class Citations
{
    private const string Paper =
        "K. Bhattacharya, V. Gavini, M. Ortiz, M. Ponga and P. Suryanarayana, "
        + "\"Accurate approximations of density functional theory for large systems "
        + "with applications to defects in crystalline solids\", "
        + "in Density Functional Theory, edited by E. Cancès and G. Friesecke (Springer, 2023), "
        + "pages 525-578, doi:10.1007/978-3-031-22340-2_12; arXiv:2112.06016.";

    public static IEnumerable<string> For(Job job)
    {
        yield return $"The program: qcdft {Build.Version}.";
        yield return $"The method: {Paper}";
        yield return $"The functional: {OfFunctional(job.Problem.Model.Functional)}";
        if (job.Problems.Any(problem => problem.Model.IsGroundState))
            yield return "The smoothed step: M. Methfessel and A. T. Paxton, Phys. Rev. B 40, 3616 (1989).";

        foreach (var potential in job.Potentials.Where(potential => !potential.Ion.IsAllElectron))
            yield return $"The potential for {potential.Ion.Symbol}: {OfPotential(potential.Source)}";
    }

    private static string OfFunctional(Functional functional) =>
        functional == Functional.Pbe
            ? "J. P. Perdew, K. Burke and M. Ernzerhof, Phys. Rev. Lett. 77, 3865 (1996)."
            : "J. P. Perdew and Y. Wang, Phys. Rev. B 45, 13244 (1992).";

    private static string OfPotential(string source) =>
        source switch
        {
            StandardTable.Name =>
                $"qcdft's {source}, made by the method of D. R. Hamann, Phys. Rev. B 88, 085117 (2013).",
            "gth" => "C. Hartwigsen, S. Goedecker and J. Hutter, Phys. Rev. B 58, 3641 (1998).",
            "empty-core" =>
                "the built-in model, which is meant for trying the program and not for publication.",
            _ => $"the authors of {Path.GetFileName(source)}.",
        };
}
