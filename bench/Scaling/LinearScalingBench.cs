using Dft.Bench.Programs;
using Dft.Bench.Support;

namespace Dft.Bench.Scaling;

/// <summary>Times hot aluminium at full resolution, in rattled supercells of 16 to 160 atoms.</summary>
internal static class LinearScalingBench
{
    private const string Quadrature = "box_half_width = '4.4 bohr'; quadrature_order = 20";

    /// <summary>An atom moves at random within this share of each of the unit cell's vectors.</summary>
    private const double RattleRange = 0.1;

    private static readonly Int3[] Repeats =
    [
        new Int3(2, 2, 2),
        new Int3(3, 3, 2),
        new Int3(4, 3, 3),
        new Int3(5, 4, 4),
    ];

    public static async Task Run()
    {
        List<double> atoms = [];
        List<double> seconds = [];
        foreach (var repeat in Repeats)
        {
            var cell = RattledSupercell(repeat);
            var run = await JobRun.OnAllCores(
                cell.Job("gauss", $"{HotAluminium.Grid(repeat)}; {Quadrature}")
            );
            Console.WriteLine(
                $"{cell.Sites.Length, 4} atoms: {run.Seconds, 5:F1} s, "
                    + $"{run["scfIterations"]} iterations, {run.Gigabytes:F2} GB"
            );
            atoms.Add(cell.Sites.Length);
            seconds.Add(run.Seconds);
        }

        Console.WriteLine($"the whole run's time grows as atoms^{LeastSquares.Exponent(atoms, seconds):F2}");
    }

    private static PeriodicCell RattledSupercell(Int3 repeat)
    {
        var random = new Random(Seed: 1);
        Vec3 RandomShift() => Vec3.Of(_ => RattleRange * (random.NextDouble() - 0.5)).Over(repeat);

        var supercell = HotAluminium.Cell.Repeated(repeat);
        return supercell with { Sites = [.. supercell.Sites.Select(site => site + RandomShift())] };
    }
}
