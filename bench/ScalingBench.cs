namespace Dft.Bench;

internal static class ScalingBench
{
    public static async Task Run()
    {
        List<(double Atoms, double Seconds)> runs = [];
        Console.WriteLine($"{"atoms",15}{"representative",16}{"seconds",9}{"GB",6}{"formation, eV",15}{"relaxation, meV",17}  dipole xx, zz, eV");
        foreach (string atoms in (string[])["1e3", "1e5", "1e7", "1e9"])
        {
            var run = await JobRun.Of(JobRun.Example("mg-vacancy-relaxed").Replace("1e9", atoms, StringComparison.Ordinal), Environment.ProcessorCount);
            runs.Add((run["atoms"], run.Seconds));
            Console.WriteLine($"{run["atoms"],15:N0}{run["representativeAtoms"],16:N0}{run.Seconds,9:F0}{run.Memory / 1e9,6:F2}{run["formationEnergyEv"],15:F5}"
                + $"{run["relaxationEnergyEv"] * 1e3,17:F3}  {(double)run.Result["dipoleTensorEv"]![0]!:F3}, {(double)run.Result["dipoleTensorEv"]![2]!:F3}");
        }

        double[] decades = [.. runs.Select(run => Math.Log10(run.Atoms))], seconds = [.. runs.Select(run => run.Seconds)];
        Console.WriteLine($"time grows as atoms^{MathNet.Numerics.Fit.Line(decades, [.. seconds.Select(Math.Log10)]).B:F3}");
        Plot(decades, seconds);
    }

    private static void Plot(double[] decades, double[] seconds)
    {
        using var plot = new ScottPlot.Plot();
        plot.Add.Scatter(decades, seconds).LegendText = "measured";
        double[] line = [.. Enumerable.Range(0, 31).Select(i => decades[0] + (decades[^1] - decades[0]) * i / 30)];
        var bound = plot.Add.ScatterLine(line, Array.ConvertAll(line, decade => seconds[0] * Math.Pow(10, 0.05 * (decade - decades[0]))));
        bound.LegendText = "atoms^0.05";
        plot.Axes.Bottom.SetTicks([3, 5, 7, 9], ["1e3", "1e5", "1e7", "1e9"]);
        plot.Axes.SetLimits(2.7, 9.3, 0, 2.2 * seconds[0]);
        plot.XLabel("atoms");
        plot.YLabel("wall time, s");
        plot.ShowLegend(ScottPlot.Alignment.UpperLeft);
        plot.SaveSvg("scaling.svg", 560, 340);
    }
}
