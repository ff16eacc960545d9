using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Dft.Bench.Support;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Seed;
using Dft.Seed.Commands;

namespace Dft.Bench.Programs;

/// <summary>
/// Runs Quantum ESPRESSO's pw.x on one core. Each output is kept, in the folder that QCDFT_BENCH_CACHE names
/// or else in a temporary one. So a long benchmark can be resumed, and a changed recipe alone is run again.
/// </summary>
internal static class Espresso
{
    private const double HartreePerRydberg = 0.5;

    private static string CacheFolder =>
        Environment.GetEnvironmentVariable("QCDFT_BENCH_CACHE") ?? Path.Combine(Path.GetTempPath(), "qcdft-espresso");

    /// <summary>If it is absent, this says so.</summary>
    public static bool IsPresent() => Subprocess.IsOnPath("pw.x");

    /// <param name="cell">It gets its element's standard potential, as <c>qcdft potential</c> writes it.</param>
    /// <param name="settings">The cutoff, the k-mesh and the rest.</param>
    public static async Task<CellAnswer> Solve(PeriodicCell cell, EspressoSettings settings)
    {
        string input = Input(cell, settings);
        var functional = Enum.Parse<Functional>(cell.Functional, ignoreCase: true);
        string recipe = StandardTable.Describe(cell.Symbol, functional);
        string key = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(input + recipe)));
        string kept = Path.Combine(Directory.CreateDirectory(CacheFolder).FullName, $"{cell.Symbol}-{key}.out");
        if (!File.Exists(kept))
        {
            using var folder = new ScratchFolder();
            folder.Write("ion.upf", PotentialCommand.Text(cell.Symbol, functional, "ion.upf"));
            folder.Write("run.in", input);
            string[] command = ["sh", "-c", "exec pw.x -in run.in > run.out"];
            using var process = new Subprocess(command, folder: folder.FullName, oneCore: true);
            await process.Finish();
            File.Move(folder.PathOf("run.out"), kept, overwrite: true);
        }

        return ReadAnswer(await File.ReadAllTextAsync(kept), cell.Sites.Length);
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
        double[] InHartree(string text) =>
            [.. Regex.Matches(text, @"-?\d+\.\d+").Select(number => HartreePerRydberg * double.Parse(number.Value, null))];

        string[] lines = output.Split('\n');
        string energy = Array.Find(lines, line => line.StartsWith('!'))
            ?? throw new InvalidOperationException("Quantum ESPRESSO did not converge.");
        var forces = lines.Where(line => line.Contains(" force = ", StringComparison.Ordinal)).Take(atoms);

        // Each row of the stress is followed by itself in kbar, and its sign is that of a pressure.
        int stressHeading = Array.FindIndex(lines, line => line.Contains("total   stress", StringComparison.Ordinal));
        double[][] rows = [.. lines.Skip(stressHeading + 1).Take(3).Select(InHartree)];
        double[] pressures = [rows[0][0], rows[1][1], rows[2][2], rows[1][2], rows[0][2], rows[0][1]];
        return new CellAnswer(InHartree(energy)[0] / atoms, [.. forces.SelectMany(InHartree)], Fields.Scale(pressures, -1));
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
