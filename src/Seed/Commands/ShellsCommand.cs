using System.CommandLine;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;
using Dft.Seed.Jobs;

namespace Dft.Seed.Commands;

/// <summary>qcdft shells: lists the neighbour shells, by the numbers that the key shell takes.</summary>
internal static class ShellsCommand
{
    private const int DefaultCount = 8;

    public static Command Create()
    {
        const string Description =
            "List the symmetry-distinct neighbour shells of a job's first defect, or of its first atom";
        var path = CommandSupport.JobArgument();
        var count = new Option<int>("--count")
        {
            Description = "How many shells to list",
            HelpName = "N",
            DefaultValueFactory = _ => DefaultCount,
        };
        var command = new Command("shells", Description) { path, count };
        command.SetAction(
            (parsed, interrupted) =>
                CommandSupport.Guarded(
                    () => List(parsed.GetRequiredValue(path), parsed.GetValue(count)),
                    interrupted
                )
        );
        return command;
    }

    private static ExitCode List(string path, int count)
    {
        if (count is < 1 or > DefectReader.MostShells)
            throw new InputException($"--count must be from 1 to {DefectReader.MostShells}");

        if (JobReader.Read(path).Problem is not CrystalProblem problem)
            throw new InputException("shells are those of a crystal, and this job is a molecule");

        // The default site is that of the first atom.
        var crystal = problem.Model.Crystal;
        var centre = ProblemReader.PointDefectsOf(problem).FirstOrDefault().Site.In(crystal);
        Console.Write(
            $"Around {centre}{(problem.FindLattice ? ", in a first guess at the lattice" : "")}:\n"
        );
        Console.WriteLine("shell  distance, Å  atoms  element  site");
        foreach (var (index, shell) in NeighbourShell.Around(crystal, centre, count).Index())
        {
            double distance = shell.Distance * Units.AngstromPerBohr;
            string element = crystal.Atoms[shell.Site.Basis].Ion.Symbol;
            var site = shell.Site.In(crystal);
            Console.WriteLine($"{index + 1, 5}{distance, 13:F4}{shell.Count, 7}  {element, -9}{site}");
        }

        return ExitCode.Success;
    }
}
