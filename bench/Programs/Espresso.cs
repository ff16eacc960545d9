using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Dft.Bench.Support;
using Dft.Numerics.Energies;
using Dft.Seed;
using Dft.Seed.Commands;

namespace Dft.Bench.Programs;

/// <summary>
/// Runs Quantum ESPRESSO's pw.x. If QCDFT_BENCH_CACHE names a folder, each output is kept there under the
/// hash of its input and its potential, so that a long benchmark can be resumed.
/// </summary>
internal static class Espresso
{
    private const double HartreePerRydberg = 0.5;

    /// <summary>If it is absent, this says so.</summary>
    public static bool IsPresent() => Subprocess.IsOnPath("pw.x");

    /// <param name="cell">It gets its element's standard potential, from <c>qcdft potential</c>.</param>
    /// <param name="settings">The cutoff, the k-mesh and the rest.</param>
    public static async Task<CellAnswer> Solve(PeriodicCell cell, EspressoSettings settings) =>
        ReadAnswer(await Output(cell, Input(cell, settings)), cell.Sites.Length);

    /// <summary>
    /// What pw.x prints for an input, which finds the cell's standard potential in ion.upf.
    /// </summary>
    public static Task<string> Output(PeriodicCell cell, string input)
    {
        var functional = Enum.Parse<Functional>(cell.Functional, ignoreCase: true);
        return KeptOrRun(input, PotentialCommand.Text(cell.Symbol, functional, "ion.upf"));
    }

    private static async Task<string> KeptOrRun(string input, string potential)
    {
        if (Environment.GetEnvironmentVariable("QCDFT_BENCH_CACHE") is not { } cache)
            return await Run(input, potential);

        string hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(input + potential)));
        string path = Path.Combine(Directory.CreateDirectory(cache).FullName, $"{hash}.out");
        if (!File.Exists(path))
            await File.WriteAllTextAsync(path, await Run(input, potential));

        return await File.ReadAllTextAsync(path);
    }

    private static async Task<string> Run(string input, string potential)
    {
        using var folder = new ScratchFolder();
        folder.Write("ion.upf", potential);
        folder.Write("run.in", input);
        string[] command = ["sh", "-c", "exec pw.x -in run.in > run.out"];
        using var process = new Subprocess(command, folder: folder.FullName);
        await process.Finish();
        return folder.Read("run.out");
    }

    private static string Input(PeriodicCell cell, EspressoSettings settings)
    {
        int atoms = cell.Sites.Length;
        int k = settings.KMesh;
        double smearing = cell.SmearingEv / Units.EvPerHartree / HartreePerRydberg;
        string bands = settings.Bands is { } count ? $"nbnd={count} " : "";
        var sites = cell.Sites.Select(site => $"{cell.Symbol} {site.X} {site.Y} {site.Z}");
        return $"""
            &control pseudo_dir='.' outdir='.' disk_io='none' tprnfor=.true. tstress=.true. /
            &system ibrav=0 nat={atoms} ntyp=1 ecutwfc={settings.Cutoff / HartreePerRydberg}
              occupations='smearing' smearing='fd' degauss={smearing:F8} {bands}/
            &electrons conv_thr={settings.Tolerance / HartreePerRydberg} /
            ATOMIC_SPECIES
            {cell.Symbol} 1 ion.upf
            CELL_PARAMETERS bohr
            {PeriodicCell.Lines(cell.VectorRows)}
            ATOMIC_POSITIONS crystal
            {string.Join('\n', sites)}
            K_POINTS automatic
            {k} {k} {k} 0 0 0

            """;
    }

    private static CellAnswer ReadAnswer(string output, int atoms)
    {
        string[] lines = output.Split('\n');
        string energyLine = Array.Find(lines, line => line.StartsWith('!'))
            ?? throw new InvalidOperationException("Quantum ESPRESSO did not converge.");
        var forceLines = lines.Where(line => line.Contains(" force = ", StringComparison.Ordinal));

        // Each row of the stress is followed by itself in kbar, and its sign is that of a pressure.
        var stressLines = lines.SkipWhile(line => !line.Contains("total   stress", StringComparison.Ordinal));
        double[][] rows = [.. stressLines.Skip(1).Take(3).Select(NumbersInHartree)];
        double[] pressures = [rows[0][0], rows[1][1], rows[2][2], rows[1][2], rows[0][2], rows[0][1]];
        return new CellAnswer(
            FreeEnergyPerAtom: NumbersInHartree(energyLine)[0] / atoms,
            Forces: [.. forceLines.Take(atoms).SelectMany(NumbersInHartree)],
            Stress: Fields.Scale(pressures, -1)
        );
    }

    private static double[] NumbersInHartree(string line)
    {
        var inRydberg = Regex.Matches(line, @"-?\d+\.\d+").Select(match => double.Parse(match.Value, null));
        return Fields.Scale([.. inRydberg], HartreePerRydberg);
    }
}

/// <summary>The numerical settings of a run of pw.x.</summary>
/// <param name="Cutoff">Of the orbitals' plane waves, in hartree.</param>
/// <param name="KMesh">The points along each axis of a Γ-centred mesh.</param>
internal sealed record EspressoSettings(double Cutoff, int KMesh)
{
    /// <summary>The default has only a few empty bands, which is too few for a warm cell.</summary>
    public int? Bands { get; init; }

    /// <summary>The estimated error of the energy at which self-consistency stops, in hartree.</summary>
    public double Tolerance { get; init; } = 1e-9;
}
