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

        double scalar = Report("scalar", new ScalarLanczos(setup), null);
        for (int bits = 128; bits <= LanczosKernel.WidestVectorBits; bits *= 2) Report($"{bits} bits", VectorKernel.Create(setup, bits), scalar);
        return Task.CompletedTask;

        double Report(string name, LanczosKernel kernel, double? against)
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
            return best;
        }
    }
}
