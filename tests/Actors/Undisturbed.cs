namespace Dft.Tests.Actors;

/// <summary>The job that the tests of failure disturb, and what one process makes of it when left alone.</summary>
internal static class Undisturbed
{
    /// <summary>Converged further than it needs, so that there are iterations to spare.</summary>
    public const string Job = Sandbox.QuickJob + "scf_tolerance = \"1e-5 Ha\"\nbox_half_width = \"9 bohr\"\n";

    private static readonly Lazy<Task<(string Bits, double Energy)>> Reference = new(async () =>
    {
        using var sandbox = new Sandbox();
        sandbox.Write("job.toml", Job);
        await sandbox.Start("run job.toml").Exits(0);
        return (sandbox.Bits(), (double)sandbox.Result()["formationEnergyEv"]!);
    });

    public static async Task<double> Energy() => (await Reference.Value).Energy;

    /// <summary>Waits for a run to succeed, and requires every bit of its energy and forces to be the undisturbed ones.</summary>
    public static async Task EndsTheSame(this Qcdft run, Sandbox sandbox, string folder = "job.out")
    {
        await run.Exits(0);
        Assert.Equal((await Reference.Value).Bits, sandbox.Bits(folder));
    }
}
