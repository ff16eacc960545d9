using System.Globalization;
using System.Text.RegularExpressions;

namespace Dft.Bench;

/// <summary>The system and settings of SPARC's highT_Al test: a 15³ grid, twelfth-order differences, a box of 17³ points and 40 Lanczos steps.</summary>
internal static partial class SparcBench
{
    private const double Edge = 7.78;

    private static readonly Vec3[] Sites = [new(0.9594657885, 0.9183875155, 0.0886706059), new(0.4244270724, 0.4366020971, 0.9243576532),
        new(0.4605132477, 0.990724623, 0.4996847), new(0.0709000782, 0.4128463357, 0.459448625)];

    public static async Task Run()
    {
        if (JobRun.Published("spms/Al.psp8") is not { } potential) return;
        double? theirs = await Sparc(potential);
        string job = new PeriodicCell("Al", Edge * Mat3.Identity, Sites, 8.617333, potential)
            .Job("gauss", "grid = [15, 15, 15]; stencil_order = 12; box_half_width = '4.2 bohr'; quadrature_order = 40");
        foreach (int bits in JobRun.Widths)
        {
            var ends = (await JobRun.Of(job, 1, bits)).Log.Where(line => line.Contains(", residual", StringComparison.Ordinal))
                .Select(line => DateTime.Parse(line[..23], CultureInfo.InvariantCulture)).ToArray();
            double ours = (ends[^1] - ends[0]).TotalSeconds / (ends.Length - 1);
            Console.WriteLine($"{bits} bits: {ours:F2} s an iteration, after the first" + (theirs is null ? "" : $"; {theirs / ours:F1} times as fast as SPARC"));
        }
    }

    private static async Task<double?> Sparc(string potential)
    {
        if (Environment.GetEnvironmentVariable("SPARC") is not { } program)
        {
            Console.WriteLine("absent: SPARC does not name the sparc program");
            return null;
        }

        using var folder = new Scratch();
        folder.Write("ion.psp8", await File.ReadAllTextAsync(potential));
        folder.Write("hot.ion", $"ATOM_TYPE: Al\nN_TYPE_ATOM: 4\nPSEUDO_POT: ion.psp8\nCOORD_FRAC:\n{string.Concat(Sites.Select(site => PeriodicCell.Words(site) + '\n'))}");
        folder.Write("hot.inpt", $"""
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

            """);
        using var run = new Subprocess([Path.GetFullPath(program), "-name", "hot"], folder: folder.Path, oneCore: true);
        await run.Finish();
        double seconds = IterationLine().Matches(folder.Read("hot.out")).Skip(1).Average(line => double.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture));
        Console.WriteLine($"SPARC: {seconds:F2} s an iteration, after the first");
        return seconds;
    }

    [GeneratedRegex(@"^\d+ +\S+E\S+ +\S+E\S+ +([\d.]+) *$", RegexOptions.Multiline)]
    private static partial Regex IterationLine();
}
