using System.Diagnostics;
using Dft.Numerics.Energies;
using Dft.Seed.Files;
using Dft.Seed.Files.Potentials;
using Dft.Seed.Files.Structures;
using Dft.Seed.Jobs;
using MathNet.Numerics;
using static System.FormattableString;

namespace Dft.Bench;

/// <summary>Reads each format at a usual size and at ten times that. The potentials are that of a Gaussian charge of 2.</summary>
internal static class ReadingBench
{
    public static Task Run()
    {
        static void Structure(string path) => StructureFile.Read(TextFile.Read(path));
        static void Potential(string path) => PotentialFile.Read(TextFile.Read(path), "Mg", Functional.Lda);
        Compare("job", "defects", 100, Job, path => JobReader.Read(path));
        Compare("POSCAR", "atoms", 200, atoms => $"a crystal\n1\n40 0 0\n0 40 0\n0 0 40\nMg\n{atoms}\nDirect\n{Sites("", atoms, 1)}", Structure);
        Compare("extended XYZ", "atoms", 200, Xyz, Structure);
        Compare("extended XYZ", "frames", 100, frames => Lines(frames, _ => Xyz(32).TrimEnd()), Structure);
        Compare("CIF", "atoms", 200, Cif, Structure);
        Compare("psp8", "rows", 1000, Psp8, Potential);
        Compare("UPF", "rows", 1000, Upf, Potential);
        Compare("recpot", "rows", 3000, Recpot, Potential);
        Compare("CP2K", "entries", 400, entries => Lines(entries, i => $"{(i == 0 ? "Mg" : "Ca")} GTH-PADE-q2\n2\n0.8 1 -1.5\n0"), Potential);
        return Task.CompletedTask;
    }

    private static void Compare(string format, string unit, int usual, Func<int, string> text, Action<string> read)
    {
        using var scratch = new Scratch();
        (double Seconds, double Bytes) Cost(int size)
        {
            scratch.Write("input", text(size));
            return Enumerable.Range(0, 30).Select(_ =>
            {
                var (allocated, clock) = (GC.GetTotalAllocatedBytes(precise: true), Stopwatch.StartNew());
                read(Path.Combine(scratch.Path, "input"));
                return (clock.Elapsed.TotalSeconds, GC.GetTotalAllocatedBytes(precise: true) - allocated);
            }).Min();
        }

        Cost(10 * usual);
        var (small, large) = (Cost(usual), Cost(10 * usual));
        Console.WriteLine($"{format}, {10 * usual} {unit} against {usual}: {large.Seconds / small.Seconds:F1} times the time and {large.Bytes / small.Bytes:F1} times the bytes allocated");
    }

    private static string Lines(int count, Func<int, string> line) => string.Concat(Enumerable.Range(0, count).Select(i => line(i) + "\n"));

    private static Int3 Point(int index) => (13 * Int3.One).PointAt(index);

    private static string Sites(string name, int atoms, double side) => Lines(atoms, i => name + string.Join(' ', Enumerable.Range(0, 3).Select(axis => Invariant($"{side * Point(i)[axis] / 13:F8}"))));

    private static string Job(int defects) => "[crystal]\nlattice = 'fcc'\nelement = 'Al'\na = '7.7 bohr'\n[electrons]\nsmearing = '0.8 eV'\n[domain]\natoms = 1e6\n"
        + Lines(defects, i => $"[[defects]]\ntype = 'vacancy'\nsite = {Point(i)}");

    private static string Xyz(int atoms) => $"{atoms}\nLattice=\"40 0 0 0 40 0 0 0 40\" Properties=species:S:1:pos:R:3\n{Sites("Mg ", atoms, 40)}";

    private static string Cif(int atoms) => "data_crystal\n_cell_length_a 40\n_cell_length_b 40\n_cell_length_c 40\n_cell_angle_alpha 90\n_cell_angle_beta 90\n_cell_angle_gamma 90\n"
        + $"loop_\n_atom_site_label\n_atom_site_fract_x\n_atom_site_fract_y\n_atom_site_fract_z\n{Sites("Mg ", atoms, 1)}";

    private static double Hartree(double r) => -2 * SpecialFunctions.Erf(Math.Max(r, 1e-9)) / Math.Max(r, 1e-9);

    private static string Psp8(int rows) => $"a model\n12 2 260101\n8 7 0 0 {rows} 0\n0 0 0\n0\n0\n0\n{Lines(rows, i => Invariant($"{i + 1} {10.0 * i / rows} {Hartree(10.0 * i / rows)}"))}";

    private static string Upf(int rows) =>
        $"<UPF>\n<PP_HEADER element='Mg' pseudo_type='NC' core_correction='F' functional='PW' z_valence='2' mesh_size='{rows}' number_of_proj='0'/>\n"
        + $"<PP_R>\n{Lines(rows, i => Invariant($"{10.0 * i / rows}"))}</PP_R>\n<PP_LOCAL>\n{Lines(rows, i => Invariant($"{2 * Hartree(10.0 * i / rows)}"))}</PP_LOCAL>\n</UPF>\n";

    private static string Recpot(int rows)
    {
        static double Transform(double q) => (q == 0 ? 2 * Math.PI : -8 * Math.PI / (q * q) * Math.Exp(-q * q / 4)) * Seed.Units.EvPerHartree * Math.Pow(Seed.Units.AngstromPerBohr, 3);
        return $"END COMMENT\n3 5\n30\n{Lines(rows, i => Invariant($"{Transform(30.0 * i / (rows - 1) * Seed.Units.AngstromPerBohr)}"))}1000\n";
    }
}
