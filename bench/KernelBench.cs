using System.Diagnostics;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Studies;

namespace Dft.Bench;

internal static class KernelBench
{
    public static Task Run()
    {
        var rules = new Rules(Iteration.Example("mg-vacancy"));
        var setup = rules.Defect(rules.Predictor()).Quadrature;
        var potential = PotentialField.From(setup.CellGrid.Counts, [.. Enumerable.Range(0, setup.CellGrid.Size).Select(i => 0.2 * Math.Sin(i))]);
        Console.WriteLine($"the main job's quadrature: {setup.Box().Size} points, {setup.Stencil().Arms().Count()} pairs of arms, {setup.Order} steps; best of a second's runs, one thread");

        // A point's step loads both ends of each arm, with u, V and w, and then u and w again. It has a multiply-add for each pair of arms, and five more.
        int pairs = setup.Stencil().Arms().Count(), loads = 2 * pairs + 5, multiplyAdds = pairs + 5;
        double scalar = Report("scalar", new ScalarLanczos(setup), null).Run;
        for (int bits = 128; bits <= LanczosKernel.WidestVectorBits; bits *= 2)
        {
            var (step, (load, multiplyAdd)) = (Report($"{bits} bits", VectorKernel.Create(setup, bits), scalar).PointStep, MachineLimit.Seconds(bits));
            Console.WriteLine($"{"",10}{loads} loads need {loads * load * 1e9:F2} ns, and {multiplyAdds} multiply-adds {multiplyAdds * multiplyAdd * 1e9:F2} ns: "
                + $"{Math.Max(loads * load, multiplyAdds * multiplyAdd) / step:P0} of the limit");
        }

        return Task.CompletedTask;

        (double Run, double PointStep) Report(string name, LanczosKernel kernel, double? against)
        {
            double best = double.MaxValue;
            long steps = 0;
            for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 1;)
            {
                var (before, clock) = (kernel.PointSteps, Stopwatch.StartNew());
                kernel.Run(potential, default);
                (best, steps) = (Math.Min(best, clock.Elapsed.TotalSeconds), kernel.PointSteps - before);
            }

            Console.WriteLine($"{name,-10}{best * 1e3,8:F2} ms{best * 1e9 / steps,8:F2} ns a point and step{(against ?? best) / best,8:F1} times the scalar kernel");
            return (best, best / steps);
        }
    }
}
