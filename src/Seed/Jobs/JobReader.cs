using Dft.Numerics.Energies;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;
using Dft.Seed.Files;

namespace Dft.Seed.Jobs;

/// <summary>
/// Turns a job file into its problems, or refuses it. Nothing that passes here should fail later for being
/// badly asked. This class reads what all runs share, and <see cref="ProblemReader"/> reads each run.
/// </summary>
internal static class JobReader
{
    public static Job Read(string path)
    {
        var file = TextFile.Read(path);
        var job = JobTable.Parse(file, JobKeys.ByTable[""]);
        CheckVersion(job);
        if (!job.Has("crystal") && !job.Has("molecule"))
        {
            throw job.Refusal(
                "crystal",
                "the job has no [crystal] table, and no [molecule]; see docs/jobs.md"
            );
        }

        var electrons = job.Table("electrons");
        string functionalName = electrons.Choice("xc", "lda", "pbe") ?? "lda";
        var functional = Enum.Parse<Functional>(functionalName, ignoreCase: true);
        string folder = Path.GetDirectoryName(path) ?? "";
        var potentials = new PotentialCatalog(electrons, folder, functional);
        var (host, latticeIsGuess) = job.Has("molecule")
            ? (MoleculeReader.Read(job.Table("molecule"), potentials), false)
            : CrystalReader.Read(job.Table("crystal"), potentials);

        var sweep = Sweep.Read(job);
        var reader = new ProblemReader(host, latticeIsGuess, functional, potentials);
        List<Problem> problems = [];
        foreach (var (run, point) in sweep.Points.Index())
            problems.Add(sweep.NamingRunInErrors(run, () => reader.Read(point.Job)));

        // The job's elements are known only now, since each run of a sweep may bring its own solute.
        potentials.CheckAllUsed();
        return new Job(
            path,
            file.Text,
            WithChemicalPotentials(problems, job.Table("crystal"), potentials),
            sweep,
            [.. potentials.Sources],
            [.. potentials.Warnings, .. PotentialAdvice.Warnings(problems[0], potentials.Sources)]
        );
    }

    private static void CheckVersion(JobTable job)
    {
        if (job.Count("format_version", 1, int.MaxValue) > JobKeys.FormatVersion)
        {
            throw job.Refusal(
                "format_version",
                $"this qcdft reads jobs up to version {JobKeys.FormatVersion}; install a newer one"
            );
        }
    }

    private static ImmutableArray<Problem> WithChemicalPotentials(
        List<Problem> problems,
        JobTable crystal,
        PotentialCatalog potentials
    )
    {
        var given = ChemicalPotentialReader.Read(crystal, potentials.Sources);
        Problem Completed(Problem problem)
        {
            if (problem is not PointDefectProblem pointDefects)
                return problem;

            var completed = pointDefects with { ChemicalPotentials = given };
            ChemicalPotentialReader.CheckNoneIsMissing(crystal, completed);
            return completed;
        }

        return [.. problems.Select(Completed)];
    }
}
