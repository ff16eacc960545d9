using Dft.Bench.Programs;
using Dft.Bench.Support;
using Dft.Seed.Reports;

namespace Dft.Bench.Scaling;

/// <summary>Relaxes the magnesium vacancy in specimens of a thousand atoms to a billion.</summary>
internal static class SpecimenSizeBench
{
    /// <summary>The plot compares the times with a growth as this power of the number of atoms.</summary>
    private const double ComparedExponent = 0.05;

    /// <summary>That curve is drawn as this many straight pieces.</summary>
    private const int CurveSegments = 30;

    private static readonly string[] Sizes = ["1e3", "1e5", "1e7", "1e9"];

    public static async Task Run()
    {
        Console.WriteLine(
            $"{"atoms", 15}{"representative", 16}{"seconds", 9}{"GB", 6}"
                + $"{"formation, eV", 15}{"relaxation, meV", 17}  dipole xx, zz, eV"
        );
        List<JobRun> runs = [];
        foreach (string size in Sizes)
        {
            string job = ExampleJob.RelaxedVacancy.Text().Replace("1e9", size, StringComparison.Ordinal);
            var run = await JobRun.OnAllCores(job);
            PrintRow(run);
            runs.Add(run);
        }

        double[] atoms = [.. runs.Select(run => run["atoms"])];
        double[] seconds = [.. runs.Select(run => run.Seconds)];
        Console.WriteLine($"time grows as atoms^{LeastSquares.Exponent(atoms, seconds):F3}");
        await File.WriteAllTextAsync("scaling.svg", Plot(atoms, seconds));
    }

    private static void PrintRow(JobRun run)
    {
        var dipole = run.Result["dipoleTensorEv"]!;
        Console.WriteLine(
            $"{run["atoms"], 15:N0}{run["representativeAtoms"], 16:N0}"
                + $"{run.Seconds, 9:F0}{run.Gigabytes, 6:F2}"
                + $"{run["formationEnergyEv"], 15:F5}{run["relaxationEnergyEv"] * 1e3, 17:F3}"
                + $"  {(double)dipole[0]!:F3}, {(double)dipole[2]!:F3}"
        );
    }

    /// <summary>The times against the numbers of atoms, as SVG.</summary>
    private static string Plot(double[] atoms, double[] seconds)
    {
        List<(double Atoms, double Seconds)> compared = [];
        for (int step = 0; step <= CurveSegments; step++)
        {
            double growth = Math.Pow(atoms[^1] / atoms[0], (double)step / CurveSegments);
            compared.Add((atoms[0] * growth, seconds[0] * Math.Pow(growth, ComparedExponent)));
        }

        var timeAxis = Figure.Linear("wall time, s");
        timeAxis.Minimum = 0;
        var plot = Figure.Between(Figure.Logarithmic("atoms"), timeAxis);
        plot.WithLine(atoms.Zip(seconds), "measured");
        plot.WithLine(compared, $"atoms^{ComparedExponent}", markers: false);
        return ManualFigure.Svg(plot);
    }
}
