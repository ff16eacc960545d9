using System.CommandLine;
using Dft.Numerics.Studies;
using Dft.Seed.Jobs;

namespace Dft.Seed.Commands;

internal static class ShellsCommand
{
    public static Command Create()
    {
        var path = Shared.JobArgument();
        var count = new Option<int>("--count") { Description = "How many shells to list", HelpName = "N", DefaultValueFactory = _ => 8 };
        var command = new Command("shells", "List the symmetry-distinct neighbour shells of a job's first defect, or of its first atom") { path, count };
        command.SetAction((parsed, _) => Shared.Guarded(() =>
        {
            if (parsed.GetValue(count) is < 1 or > DefectReader.MostShells) throw new InputException($"--count must be from 1 to {DefectReader.MostShells}");
            var study = JobReader.Read(parsed.GetRequiredValue(path)).Study;
            if (study.Isolated) throw new InputException("shells are those of a crystal, and this job is a molecule");
            var (crystal, centre) = (study.Crystal, (study.Defects.IsEmpty ? default : study.Defects[0].Site).In(study.Crystal));
            Console.WriteLine($"Around {centre}{(study.FindLattice ? ", in a first guess at the lattice" : "")}:\nshell  distance, Å  atoms  element  site");
            foreach (var (index, shell) in NeighbourShell.Around(crystal, centre, parsed.GetValue(count)).Index())
                Console.WriteLine($"{index + 1,5}{shell.Distance * Units.AngstromPerBohr,13:F4}{shell.Count,7}  {crystal.Atoms[shell.Site.Basis].Ion.Symbol,-9}{shell.Site.In(crystal)}");
            return Task.FromResult(ExitCode.Success);
        }));
        return command;
    }
}
