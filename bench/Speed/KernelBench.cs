using System.Diagnostics;
using Dft.Bench.Support;
using Dft.Numerics.Quadrature;

namespace Dft.Bench.Speed;

/// <summary>
/// Times one Gauss quadrature (the paper, §5.3) of the Mg vacancy at each vector width, against the scalar
/// kernel and against the <see cref="MachineLimit"/>. A point-step is one Lanczos step at one grid point.
/// </summary>
internal static class KernelBench
{
    private const double NanosecondsPerSecond = 1e9;

    public static void Run()
    {
        var rule = ExampleJob.Vacancy.Problem().CorrectorRule;
        var setup = rule.Settings(rule.PredictorSettings()).Quadrature;
        var values = Enumerable.Range(0, setup.CellGrid.Size).Select(point => 0.2 * Math.Sin(point));
        var potential = PotentialField.From(setup.CellGrid.Counts, [.. values]);
        int armPairs = setup.Stencil().Arms().Count();
        Console.WriteLine(
            $"the Mg vacancy's quadrature: {setup.Box().Size} points, {armPairs} pairs of arms, "
                + $"{setup.Order} steps; best of a second's runs, one thread"
        );

        var scalar = BestTime(new ScalarLanczos(setup), potential);
        PrintTime("scalar", scalar, scalar);
        for (int bits = 128; bits <= LanczosKernel.WidestVectorBits; bits *= 2)
        {
            var time = BestTime(VectorKernel.Create(setup, bits), potential);
            PrintTime($"{bits} bits", time, scalar);
            PrintShareOfLimit(time, MachineLimit.Measure(bits), armPairs);
        }
    }

    private static KernelTime BestTime(LanczosKernel kernel, PotentialField potential)
    {
        double best = double.MaxValue;
        long pointSteps = 0;
        var total = Stopwatch.StartNew();
        while (total.Elapsed.TotalSeconds < 1)
        {
            long pointStepsBefore = kernel.PointSteps;
            var clock = Stopwatch.StartNew();
            kernel.Run(potential, default);
            best = Math.Min(best, clock.Elapsed.TotalSeconds);
            pointSteps = kernel.PointSteps - pointStepsBefore;
        }

        return new KernelTime(best, best / pointSteps);
    }

    private static void PrintTime(string name, KernelTime time, KernelTime scalar)
    {
        Console.WriteLine(
            $"{name, -10}{time.Quadrature * 1e3, 8:F2} ms"
                + $"{time.PointStep * NanosecondsPerSecond, 8:F2} ns a point and step"
                + $"{scalar.Quadrature / time.Quadrature, 8:F1} times the scalar kernel"
        );
    }

    private static void PrintShareOfLimit(KernelTime time, MachineLimit limit, int armPairs)
    {
        // A point-step loads both ends of each pair of arms. It also loads the Lanczos vectors u and w with
        // the potential, and then u and w again. It has a multiply-add for each pair of arms, and five more.
        int loads = 2 * armPairs + 5;
        int multiplyAdds = armPairs + 5;
        double loadTime = loads * limit.LoadSeconds;
        double arithmeticTime = multiplyAdds * limit.MultiplyAddSeconds;
        double share = Math.Max(loadTime, arithmeticTime) / time.PointStep;
        Console.WriteLine(
            $"{"", 10}{loads} loads need {loadTime * NanosecondsPerSecond:F2} ns, "
                + $"and {multiplyAdds} multiply-adds {arithmeticTime * NanosecondsPerSecond:F2} ns: "
                + $"{share:P0} of the limit"
        );
    }

    /// <summary>The seconds that a whole quadrature takes, and that one point-step takes.</summary>
    private sealed record KernelTime(double Quadrature, double PointStep);
}
