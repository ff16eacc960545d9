using Dft.Seed;

namespace Dft.Bench;

internal static class VacancyBench
{
    private static readonly PeriodicCell Magnesium = new("Mg", new(new(6.175, 0, 0), new(-6.175 / 2, 6.175 * Math.Sqrt(3) / 2, 0), new(0, 0, 10.068)), [default, new(1.0 / 3, 2.0 / 3, 0.5)], 0.8);

    public static async Task Run()
    {
        var idle = await JobRun.Of(Magnesium.Job("bloch", "grid = [4, 4, 6]; stencil_order = 2; k_mesh = [1, 1, 1]"), 2);
        Console.WriteLine($"starting and stopping, with a trivial job between: {idle.Seconds:F1} s");

        string job = JobRun.Example("mg-vacancy").Replace("1e6", "1e9", StringComparison.Ordinal);
        Dictionary<int, double> ours = [];
        foreach (int bits in JobRun.Widths)
        {
            var (one, two, relaxed) = (await JobRun.Of(job, 1, bits), await JobRun.Of(job, 2, bits), await JobRun.Of(JobRun.Example("mg-vacancy-relaxed"), 2, bits));
            ours[bits] = one.Seconds;
            Console.WriteLine($"{bits} bits, unrelaxed, {one["formationEnergyEv"]:F4} eV: one thread {one.Seconds:F1} s, two {two.Seconds:F1} s and {two.Memory / 1e9:F2} GB, "
                + $"{one.Seconds / two.Seconds:F2} times as fast");
            Console.WriteLine($"{bits} bits, relaxed, {relaxed["formationEnergyEv"]:F4} eV: two threads {relaxed.Seconds:F0} s and {relaxed.Memory / 1e9:F2} GB");
        }

        if (!Abinit.IsPresent()) return;
        const string Settings = "ecut 6 shiftk 0 0 0.5 toldfe 4e-5";
        var supercell = Magnesium.Repeated(new(4, 4, 3));
        var (bulk, _) = await Abinit.Solve(Magnesium, Settings + " ngkpt 8 8 6");
        var (defective, seconds) = await Abinit.Solve(supercell with { Sites = supercell.Sites[1..] }, Settings + " ngkpt 2 2 2");
        Console.WriteLine($"ABINIT, 96 sites, {Settings} ngkpt 2 2 2, {95 * (defective.FreeEnergyPerAtom - bulk.FreeEnergyPerAtom) * Units.EvPerHartree:F4} eV: {seconds:F0} s");
        foreach (var (bits, time) in ours) Console.WriteLine($"{bits} bits, one core each: {seconds / time:F1} times as fast as ABINIT");
    }
}
