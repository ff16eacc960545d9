using System.Text.RegularExpressions;
using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;
using Dft.Seed;
using Dft.Seed.Files;

namespace Dft.Bench;

/// <summary>Runs the abinit on the path, on one core.</summary>
internal static class Abinit
{
    public static bool IsPresent()
    {
        if (Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, "abinit")))) return true;
        Console.WriteLine("absent: abinit is not on the path");
        return false;
    }

    /// <param name="cell">With two valence electrons an atom for Mg, and three otherwise.</param>
    /// <param name="settings">ABINIT's own words for the cutoff, the k-mesh and the tolerance.</param>
    public static async Task<(CellAnswer Answer, double Seconds)> Solve(PeriodicCell cell, string settings)
    {
        // Bands reach twelve smearings above the free-electron Fermi level. Eight would bias 96 sites by 15 meV.
        int atoms = cell.Sites.Length;
        double electrons = atoms * (cell.Symbol == "Mg" ? 2 : 3), fermiEnergy = Math.Pow(ElectronGas.FermiWavenumber(electrons / Math.Abs(cell.Vectors.Determinant)), 2) / 2;
        int bands = (int)(electrons / 2 * Math.Pow(1 + 12 * cell.SmearingEv / Units.EvPerHartree / fermiEnergy, 1.5)) + 2;
        using var folder = new Scratch();
        folder.Write("ion.psp8", File.Exists(cell.Potential) ? await File.ReadAllTextAsync(cell.Potential) : Psp8(EmptyCore.For(cell.Symbol)));
        folder.Write("run.abi", $"""
            acell 3*1 rprim {string.Join('\n', new[] { cell.Vectors.A, cell.Vectors.B, cell.Vectors.C }.Select(vector => PeriodicCell.Words(vector)))}
            natom {atoms} ntypat 1 typat {atoms}*1 znucl {ChemicalElements.AtomicNumber(cell.Symbol)}
            pseudos "ion.psp8"
            xred {string.Join('\n', cell.Sites.Select(site => PeriodicCell.Words(site)))}
            ixc {(cell.Functional == "pbe" ? 11 : 7)} occopt 3 tsmear {cell.SmearingEv} eV nband {bands} nbdbuf {Math.Max(2, bands / 12)}
            nshiftk 1 nstep 80 {settings}
            chksymbreak 0 chkprim 0 chksymtnons 0 prtwf 0 prtden 0 prteig 0 prtebands 0 prtgsr 0

            """);
        using var run = new Subprocess(["abinit", "run.abi"], folder: folder.Path, oneCore: true);
        double seconds = (await run.Finish()).Seconds;
        string output = folder.Read("run.abo");
        if (output.Contains("not enough SCF cycles", StringComparison.Ordinal)) throw new InvalidOperationException("ABINIT did not converge.");
        string[] words = Regex.Split(output[output.LastIndexOf("-outvars", StringComparison.Ordinal)..], @"\s+");
        double[] Read(string name, int count) => [.. words.SkipWhile(word => word != name).Skip(1).Take(count).Select(double.Parse)];
        return (new(Read("etotal", 1)[0] / atoms, Read("fcart", 3 * atoms), Read("strten", 6)), seconds);
    }

    /// <summary>A local potential as a table. A Gaussian charge carries the Coulomb tail, so that what is transformed ends in both spaces.</summary>
    private static string Psp8(Ion ion)
    {
        const int Rows = 2001;
        const double Step = 0.01, WaveStep = 0.01;
        double At(double r) => -ion.Valence * (r == 0 ? 1 / Math.Sqrt(Math.PI) : MathNet.Numerics.SpecialFunctions.Erf(r / 2) / r) + WaveStep / (2 * Math.PI * Math.PI)
            * Enumerable.Range(0, 1000).Select(j => (j + 0.5) * WaveStep).Sum(q => (q * q * ion.Local.At(q) + 4 * Math.PI * ion.Valence * Math.Exp(-q * q)) * Spherical.Bessel(0, q * r));
        return $"empty core\n{ChemicalElements.AtomicNumber(ion.Symbol)} {ion.Valence} 0\n8 7 0 0 {Rows} 0\n0 -1 0\n0 0 0 0 0\n0\n0\n"
            + string.Concat(Enumerable.Range(0, Rows).Select(i => $"{i + 1} {i * Step:F2} {At(i * Step):E14}\n"));
    }
}
