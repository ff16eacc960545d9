using Dft.Bench.Programs;

namespace Dft.Bench.Convergence;

/// <summary>
/// How fast the quadratures converge with their order and with their box (the paper, §5.5), for hot aluminium
/// at full resolution. Errors are against the k-point solver on the same grid and stencil.
/// </summary>
internal static class QuadratureBench
{
    private static readonly double[] GaussOrders = [8, 11, 14, 17, 20, 23, 26];
    private static readonly double[] ClenshawCurtisOrders = [16, 22, 28, 34, 40, 46, 52];

    /// <summary>In bohr.</summary>
    private static readonly double[] BoxHalfWidths = [2.5, 3.2, 3.8, 4.4, 5, 5.6, 6.3];

    public static async Task Run()
    {
        static string AtOrder(double order) => $"box_half_width = '8.7 bohr'; quadrature_order = {order}";
        static string InBox(double halfWidth) =>
            $"box_half_width = '{halfWidth} bohr'; quadrature_order = 36";

        var exact = await Solve("bloch", "k_mesh = [4, 4, 4]");
        var gauss = await Measure("gauss", GaussOrders, AtOrder, exact);
        var clenshawCurtis = await Measure("clenshaw-curtis", ClenshawCurtisOrders, AtOrder, exact);
        var box = await Measure("gauss", BoxHalfWidths, InBox, exact);
        foreach (var quantity in Quantity.All)
        {
            double gaussRate = gauss.DecayRate(quantity);
            double clenshawCurtisRate = clenshawCurtis.DecayRate(quantity);
            Console.WriteLine(
                $"{quantity.Label}: decades a step, Gauss {gaussRate:F3} "
                    + $"and Clenshaw-Curtis {clenshawCurtisRate:F3}, "
                    + $"ratio {gaussRate / clenshawCurtisRate:F2}; "
                    + $"decades a bohr {box.DecayRate(quantity):F2}"
            );
        }

        string byOrder = ErrorPlot.Svg("order: Gauss dots, Clenshaw-Curtis squares", gauss, clenshawCurtis);
        string byBox = ErrorPlot.Svg("half-width of the box, bohr", box);
        await File.WriteAllTextAsync("convergence-order.svg", byOrder);
        await File.WriteAllTextAsync("convergence-box.svg", byBox);
    }

    /// <summary>Solves the cell at each value of a setting, and prints the errors.</summary>
    private static async Task<ErrorSeries> Measure(
        string method,
        double[] settings,
        Func<double, string> numericsAt,
        CellAnswer exact
    )
    {
        List<CellErrors> series = [];
        foreach (string numerics in settings.Select(numericsAt))
        {
            var answer = await Solve(method, numerics);
            var errors = answer.ErrorsAgainst(exact);
            Console.WriteLine(
                $"{method}, {numerics}: "
                    + $"{errors.Energy:E1} meV/atom, {errors.Force:E1} meV/Å, {errors.Stress:E1} GPa"
            );
            series.Add(errors);
        }

        return new ErrorSeries(settings, [.. series]);
    }

    private static async Task<CellAnswer> Solve(string method, string numerics)
    {
        string common = $"{HotAluminium.Grid(Int3.One)}; scf_tolerance = '3e-6 Ha'";
        var run = await JobRun.OnAllCores(HotAluminium.Cell.Job(method, $"{common}; {numerics}"));
        return run.Answer();
    }
}
