using Dft.Bench.Programs;
using Dft.Bench.Support;

namespace Dft.Bench.Speed;

/// <summary>
/// Times the main job, a relaxed vacancy in a billion atoms of aluminium, beside Quantum ESPRESSO's 108
/// sites.
/// </summary>
/// <remarks>
/// The peer needs 8³ k-points to come within 25 meV (docs/validation.md, "The ground state"), and would take
/// hours with them. So it is relaxed with 4³, and that time is scaled by the number of k-points.
/// </remarks>
internal static class GroundStateBench
{
    private const double LatticeConstant = 7.635;

    /// <summary>In hartree. It moves the energy by 5 meV, and 4 Ha moves the forces by a tenth.</summary>
    private const double LoosestCutoff = 5;

    private const int TimedMesh = 4;

    /// <summary>
    /// The k-points of a shifted 8³ mesh, with the cube's symmetry and with time reversal alone.
    /// </summary>
    private const int KPointsWithSymmetry = 20;
    private const int KPointsWithoutSymmetry = 256;

    private static readonly PeriodicCell Aluminium = new(
        Symbol: "Al",
        Vectors: LatticeConstant * Mat3.Identity,
        Sites: [new Vec3(0, 0, 0), new Vec3(0, 0.5, 0.5), new Vec3(0.5, 0, 0.5), new Vec3(0.5, 0.5, 0)],
        SmearingEv: 0,
        Potential: "standard",
        Functional: "pbe"
    );

    public static async Task WithSymmetry()
    {
        var one = await JobRun.Of(ExampleJob.Main.Text(), threads: 1);
        Console.WriteLine($"one thread: {Describe(one)}");
        var two = await JobRun.Of(ExampleJob.Main.Text(), threads: 2);
        Console.WriteLine($"two threads: {Describe(two)}; {one.Seconds / two.Seconds:F2} times as fast");
        await CompareWithEspresso(one, KPointsWithSymmetry);
    }

    public static async Task WithoutSymmetry()
    {
        var run = await JobRun.Of(ExampleJob.Main.Text() + "[numerics]\nsymmetry = false\n", threads: 1);
        Console.WriteLine($"one thread: {Describe(run)}");
        await CompareWithEspresso(run, KPointsWithoutSymmetry);
    }

    private static string Describe(JobRun run) =>
        $"{run["formationEnergyEv"]:F4} eV, {run.Seconds:F0} s and {run.Gigabytes:F2} GB";

    private static async Task CompareWithEspresso(JobRun ours, int kPoints)
    {
        if (!Espresso.IsPresent())
            return;

        var perfect = Aluminium.Repeated(3 * Int3.One);
        var timed = await EspressoRelaxation.Of(
            perfect with
            {
                Sites = perfect.Sites[1..],
            },
            LoosestCutoff,
            TimedMesh
        );
        double seconds = timed.SecondsWith(kPoints);
        Console.WriteLine(
            $"Quantum ESPRESSO: {timed.Iterations} iterations of {timed.KPoints} k-points "
                + $"in {timed.Seconds:F0} s, so {seconds:F0} s for {kPoints}; "
                + $"qcdft is {seconds / ours.Seconds:F1} times as fast"
        );
    }
}
