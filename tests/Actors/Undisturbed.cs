namespace Dft.Tests.Actors;

/// <summary>The job that the tests of failure disturb, and its result in one undisturbed process.</summary>
internal static class Undisturbed
{
    /// <summary>It is converged further than it needs, so that there are iterations to spare.</summary>
    public const string Job =
        Sandbox.QuickJob + "scf_tolerance = \"1e-5 Ha\"\n" + "box_half_width = \"9 bohr\"\n";

    private static readonly Lazy<Task<ReferenceResult>> Reference = new(RunReference);

    /// <summary>The formation energy, in eV.</summary>
    public static async Task<double> Energy()
    {
        ReferenceResult reference = await Reference.Value;
        return reference.Energy;
    }

    /// <summary>Waits for a run to succeed, with the undisturbed energy and forces to the bit.</summary>
    public static async Task EndsTheSame(this Qcdft run, Sandbox sandbox, string folder = "job.out")
    {
        await run.Exits(0);
        ReferenceResult reference = await Reference.Value;
        Assert.Equal(reference.Bits, sandbox.Bits(folder));
    }

    private static async Task<ReferenceResult> RunReference()
    {
        using var sandbox = new Sandbox();
        sandbox.Write("job.toml", Job);
        await sandbox.Start("run job.toml").Exits(0);
        return new ReferenceResult(sandbox.Bits(), (double)sandbox.Result()["formationEnergyEv"]!);
    }

    private sealed record ReferenceResult(string Bits, double Energy);
}
