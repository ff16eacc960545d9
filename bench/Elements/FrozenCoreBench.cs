using Dft.Bench.Programs;

namespace Dft.Bench.Elements;

/// <summary>The errors from freezing the cores of two all-electron dimers (the paper, §3.3).</summary>
internal static class FrozenCoreBench
{
    public static async Task Run()
    {
        await Measure("Li", "Li", bondBohr: 5.05);
        await Measure("C", "O", bondBohr: 2.13);
    }

    private static async Task Measure(string first, string second, double bondBohr)
    {
        var run = await JobRun.OnAllCores(Job(first, second, bondBohr));
        double Error(string key) => (double)run.Result["frozenCore"]![key]!;

        Console.WriteLine(
            $"{first}-{second} at {bondBohr} bohr: "
                + $"the core's density errs by {Error("coreDensityError"):F5}, "
                + $"the whole by {Error("densityError"):F5}, "
                + $"and the energy by {1000 * Error("energyErrorEv"):F2} meV; {run.Seconds:F0} s"
        );
    }

    private static string Job(string first, string second, double bondBohr)
    {
        string[] symbols = [first, second];
        var potentials = symbols.Distinct().Select(symbol => $"potentials.{symbol} = 'all-electron'");
        return $"""
            [molecule]
            unit = 'bohr'
            species = ['{first}', '{second}']
            positions = [[0, 0, 0], [0, 0, {bondBohr}]]
            [task]
            frozen_core = true
            [electrons]
            smearing = '0.02 eV'
            {string.Join('\n', potentials)}

            """;
    }
}
