using System.Globalization;
using System.Text.RegularExpressions;
using Dft.Bench.Programs;
using Dft.Bench.Support;

namespace Dft.Bench.Speed;

/// <summary>
/// Times a self-consistency iteration of each code, on one core. The system and the settings are those of
/// SPARC's highT_Al test: a 15³ grid, twelfth-order differences, a box of 17³ points and 40 Lanczos steps.
/// </summary>
internal static partial class SparcBench
{
    /// <summary>That of the cubic cell, in bohr.</summary>
    private const double Edge = 7.78;

    /// <summary>This is 100,000 K.</summary>
    private const double SmearingEv = 8.617333;

    private const string Numerics =
        "grid = [15, 15, 15]; stencil_order = 12; box_half_width = '4.2 bohr'; quadrature_order = 40";

    /// <summary>Each line of qcdft's log starts with its date and time, in this many characters.</summary>
    private const int TimestampLength = 23;

    private static readonly Vec3[] Sites =
    [
        new Vec3(0.9594657885, 0.9183875155, 0.0886706059),
        new Vec3(0.4244270724, 0.4366020971, 0.9243576532),
        new Vec3(0.4605132477, 0.990724623, 0.4996847),
        new Vec3(0.0709000782, 0.4128463357, 0.459448625),
    ];

    public static async Task Run()
    {
        if (PublishedPotential.Find(PublishedPotential.Aluminium) is not { } potential)
            return;

        double? theirs = await TimeSparc(potential);
        var cell = new PeriodicCell("Al", Edge * Mat3.Identity, Sites, SmearingEv, potential);
        foreach (int bits in JobRun.VectorWidths)
        {
            var run = await JobRun.Of(cell.Job("gauss", Numerics), threads: 1, bits);
            double ours = SecondsPerIteration(run);
            string comparison = theirs is null ? "" : $"; {theirs / ours:F1} times as fast as SPARC";
            Console.WriteLine($"{bits} bits: {ours:F2} s an iteration, after the first{comparison}");
        }
    }

    /// <summary>The mean time between the lines of the log that end an iteration.</summary>
    private static double SecondsPerIteration(JobRun run)
    {
        static DateTime TimeOf(string line) =>
            DateTime.Parse(line[..TimestampLength], CultureInfo.InvariantCulture);

        string[] lines = [.. run.Log.Where(line => line.Contains(", residual", StringComparison.Ordinal))];
        return (TimeOf(lines[^1]) - TimeOf(lines[0])).TotalSeconds / (lines.Length - 1);
    }

    /// <summary>The mean seconds of SPARC's iterations after the first, or null if it is absent.</summary>
    private static async Task<double?> TimeSparc(string potential)
    {
        if (Environment.GetEnvironmentVariable("SPARC") is not { } program)
        {
            Console.WriteLine("absent: SPARC does not name the sparc program");
            return null;
        }

        using var folder = new ScratchFolder();
        folder.Write("ion.psp8", await File.ReadAllTextAsync(potential));
        folder.Write("hot.ion", SparcAtoms());
        folder.Write("hot.inpt", SparcSettings());
        string[] command = [Path.GetFullPath(program), "-name", "hot"];
        using var process = new Subprocess(command, folder: folder.FullName, oneCore: true);
        await process.Finish();

        var iterations = IterationLine().Matches(folder.Read("hot.out"));
        var times = iterations.Skip(1).Select(line => line.Groups["seconds"].Value);
        double seconds = times.Average(time => double.Parse(time, CultureInfo.InvariantCulture));
        Console.WriteLine($"SPARC: {seconds:F2} s an iteration, after the first");
        return seconds;
    }

    private static string SparcAtoms()
    {
        return $"""
            ATOM_TYPE: Al
            N_TYPE_ATOM: {Sites.Length}
            PSEUDO_POT: ion.psp8
            COORD_FRAC:
            {PeriodicCell.Lines(Sites)}

            """;
    }

    private static string SparcSettings()
    {
        return $"""
            CELL: {Edge} {Edge} {Edge}
            BC: P P P
            FD_GRID: 15 15 15
            FD_ORDER: 12
            EXCHANGE_CORRELATION: LDA_PW
            ELEC_TEMP_TYPE: Fermi-Dirac
            ELEC_TEMP: 100000
            SQ_AMBIENT_FLAG: 1
            SQ_RCUT: 4
            SQ_NPL_G: 40
            MAXIT_SCF: 5

            """;
    }

    /// <summary>SPARC's line for an iteration has its number, free energy, error and time.</summary>
    [GeneratedRegex(@"^\d+ +\S+E\S+ +\S+E\S+ +(?<seconds>[\d.]+) *$", RegexOptions.Multiline)]
    private static partial Regex IterationLine();
}
