using Dft.Bench.Programs;
using Dft.Bench.Support;
using Dft.Seed;

namespace Dft.Bench.Speed;

/// <summary>Times whole runs for a vacancy in a billion atoms of magnesium.</summary>
internal static class VacancyBench
{
    /// <summary>The lattice constants of the example jobs, in bohr.</summary>
    private const double A = 6.175;
    private const double C = 10.068;

    private static readonly PeriodicCell Magnesium = new(
        Symbol: "Mg",
        Vectors: new Mat3(new Vec3(A, 0, 0), new Vec3(-A / 2, A * Math.Sqrt(3) / 2, 0), new Vec3(0, 0, C)),
        Sites: [new Vec3(0, 0, 0), new Vec3(1.0 / 3, 2.0 / 3, 0.5)],
        SmearingEv: 0.8
    );

    /// <summary>Our own runs: unrelaxed on one thread and on two, and relaxed on two.</summary>
    public static async Task WholeRuns()
    {
        string trivialJob = Magnesium.Job("bloch", "grid = [4, 4, 6]; stencil_order = 2; k_mesh = [1, 1, 1]");
        var trivial = await JobRun.Of(trivialJob, threads: 2);
        Console.WriteLine($"starting and stopping, with a trivial job between: {trivial.Seconds:F1} s");

        foreach (int bits in JobRun.VectorWidths)
        {
            var one = await JobRun.Of(UnrelaxedJob(), threads: 1, bits);
            var two = await JobRun.Of(UnrelaxedJob(), threads: 2, bits);
            Console.WriteLine(
                $"{Describe(one, bits, "unrelaxed")}: one thread {one.Seconds:F1} s, "
                    + $"two {two.Seconds:F1} s and {two.Gigabytes:F2} GB, "
                    + $"{one.Seconds / two.Seconds:F2} times as fast"
            );

            var relaxed = await JobRun.Of(ExampleJob.RelaxedVacancy.Text(), threads: 2, bits);
            Console.WriteLine(
                $"{Describe(relaxed, bits, "relaxed")}: "
                    + $"two threads {relaxed.Seconds:F0} s and {relaxed.Gigabytes:F2} GB"
            );
        }
    }

    /// <summary>Our unrelaxed run beside ABINIT's for a supercell of 96 sites, each on one core.</summary>
    public static async Task AgainstAbinit()
    {
        Dictionary<int, double> ourSeconds = [];
        foreach (int bits in JobRun.VectorWidths)
        {
            var run = await JobRun.Of(UnrelaxedJob(), threads: 1, bits);
            ourSeconds[bits] = run.Seconds;
            Console.WriteLine($"{Describe(run, bits, "unrelaxed")}: one thread {run.Seconds:F1} s");
        }

        if (!Abinit.IsPresent())
            return;

        double theirSeconds = await TimeAbinit();
        foreach (var (bits, seconds) in ourSeconds)
        {
            double speedUp = theirSeconds / seconds;
            Console.WriteLine($"{bits} bits, one core each: {speedUp:F1} times as fast as ABINIT");
        }
    }

    /// <summary>Prints ABINIT's formation energy, and returns the seconds of its supercell alone.</summary>
    private static async Task<double> TimeAbinit()
    {
        // The unit cell's 8 × 8 × 6 k-points are as dense as the supercell's 2 × 2 × 2.
        const string Common = "ecut 6 shiftk 0 0 0.5 toldfe 4e-5";
        const string BulkSettings = Common + " ngkpt 8 8 6";
        const string SupercellSettings = Common + " ngkpt 2 2 2";
        var perfect = Magnesium.Repeated(new Int3(4, 4, 3));
        var withVacancy = perfect with { Sites = perfect.Sites[1..] };
        var bulk = await Abinit.Solve(Magnesium, BulkSettings);
        var supercell = await Abinit.Solve(withVacancy, SupercellSettings);

        double excessPerAtom = supercell.Answer.FreeEnergyPerAtom - bulk.Answer.FreeEnergyPerAtom;
        double formationEnergyEv = withVacancy.Sites.Length * excessPerAtom * Units.EvPerHartree;
        Console.WriteLine(
            $"ABINIT, {perfect.Sites.Length} sites, {SupercellSettings}, "
                + $"{formationEnergyEv:F4} eV: {supercell.Seconds:F0} s"
        );
        return supercell.Seconds;
    }

    private static string UnrelaxedJob() =>
        ExampleJob.Vacancy.Text().Replace("1e6", "1e9", StringComparison.Ordinal);

    private static string Describe(JobRun run, int bits, string kind) =>
        $"{bits} bits, {kind}, {run["formationEnergyEv"]:F4} eV";
}
