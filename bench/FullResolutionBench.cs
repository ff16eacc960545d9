using ScottPlot;

namespace Dft.Bench;

/// <summary>Hot aluminium with the GTH potential, in a cell of two atoms that has no symmetry but inversion. The grid is fixed, and coarse.</summary>
internal static class FullResolutionBench
{
    private static readonly PeriodicCell Hot = new("Al", new(new(6, 0, 0), new(0, 6.1, 0), new(0, 0, 6.2)), [default, new(0.42, 0.47, 0.55)], 8, "gth");
    private static readonly string[] Quantities = ["energy, meV/atom", "force, meV/Å", "stress, GPa"];

    /// <summary>Errors are against the k-point solver on the same grid and stencil.</summary>
    public static async Task Convergence()
    {
        const string Grid = "grid = [10, 10, 10]; stencil_order = 6; scf_tolerance = '3e-6 Ha'; ";
        var exact = (await JobRun.Of(Hot.Job("bloch", Grid + "k_mesh = [4, 4, 4]"), Environment.ProcessorCount)).Cell;
        async Task<double[]> Series(Plot plot, string method, MarkerShape marker, double[] settings, Func<double, string> numerics)
        {
            List<double[]> decades = [];
            foreach (double setting in settings)
            {
                var (energy, force, stress) = (await JobRun.Of(Hot.Job(method, Grid + numerics(setting)), Environment.ProcessorCount)).Cell.ErrorsAgainst(exact);
                Console.WriteLine($"{method}, {numerics(setting)}: {energy:E1} meV/atom, {force:E1} meV/Å, {stress:E1} GPa");
                decades.Add([Math.Log10(energy), Math.Log10(force), Math.Log10(stress)]);
            }

            return [.. Quantities.Select((quantity, q) =>
            {
                double[] errors = [.. decades.Select(row => row[q])];
                var line = plot.Add.Scatter(settings, errors, plot.Add.Palette.GetColor(q));
                (line.MarkerShape, line.MarkerSize, line.LegendText) = (marker, 8, marker == MarkerShape.FilledCircle ? quantity : "");
                return -MathNet.Numerics.Fit.Line(settings, errors).B;
            })];
        }

        using Plot byOrder = new(), byBox = new();
        static string Order(double order) => $"box_half_width = '8.7 bohr'; quadrature_order = {order}";
        double[] gauss = await Series(byOrder, "gauss", MarkerShape.FilledCircle, [8, 11, 14, 17, 20, 23, 26], Order);
        double[] chebyshev = await Series(byOrder, "clenshaw-curtis", MarkerShape.OpenSquare, [16, 22, 28, 34, 40, 46, 52], Order);
        double[] box = await Series(byBox, "gauss", MarkerShape.FilledCircle, [2.5, 3.2, 3.8, 4.4, 5, 5.6, 6.3], width => $"box_half_width = '{width} bohr'; quadrature_order = 36");
        foreach (var (q, quantity) in Quantities.Index())
            Console.WriteLine($"{quantity}: decades a step, Gauss {gauss[q]:F3} and Clenshaw-Curtis {chebyshev[q]:F3}, ratio {gauss[q] / chebyshev[q]:F2}; decades a bohr {box[q]:F2}");
        Save(byOrder, "order: Gauss dots, Clenshaw-Curtis squares", "convergence-order.svg");
        Save(byBox, "half-width of the box, bohr", "convergence-box.svg");
    }

    public static async Task Scaling()
    {
        List<(double Atoms, double Seconds)> runs = [];
        foreach (var repeat in (Int3[])[new(2, 2, 2), new(3, 3, 2), new(4, 3, 3), new(5, 4, 4)])
        {
            var (cell, random) = (Hot.Repeated(repeat), new Random(1));
            cell = cell with { Sites = [.. cell.Sites.Select(site => site + Vec3.Of(_ => 0.1 * (random.NextDouble() - 0.5)).Over(repeat))] };
            var run = await JobRun.Of(cell.Job("gauss", $"grid = {10 * repeat}; stencil_order = 6; box_half_width = '4.4 bohr'; quadrature_order = 20"), Environment.ProcessorCount);
            Console.WriteLine($"{cell.Sites.Length,4} atoms: {run.Seconds,5:F1} s, {run["scfIterations"]} iterations, {run.Memory / 1e9:F2} GB");
            runs.Add((Math.Log(cell.Sites.Length), Math.Log(run.Seconds)));
        }

        Console.WriteLine($"the whole run's time grows as atoms^{MathNet.Numerics.Fit.Line([.. runs.Select(run => run.Atoms)], [.. runs.Select(run => run.Seconds)]).B:F2}");
    }

    private static void Save(Plot plot, string setting, string file)
    {
        plot.Axes.Left.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic { IntegerTicksOnly = true, LabelFormatter = decade => $"1e{decade}" };
        plot.XLabel(setting);
        plot.YLabel("error");
        plot.ShowLegend(Alignment.UpperRight);
        plot.SaveSvg(file, 480, 340);
    }
}
