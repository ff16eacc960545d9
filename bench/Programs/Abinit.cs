using System.Text.RegularExpressions;
using Dft.Bench.Support;
using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;
using Dft.Seed;
using Dft.Seed.Files;

namespace Dft.Bench.Programs;

/// <summary>What ABINIT found for a cell, and the wall time that it took.</summary>
internal sealed record AbinitRun(CellAnswer Answer, double Seconds);

/// <summary>Runs the abinit on the path, on one core.</summary>
internal static class Abinit
{
    /// <summary>
    /// Bands reach this many smearings above the free-electron Fermi level. Eight would bias 96 sites by
    /// 15 meV.
    /// </summary>
    private const int SmearingsAboveFermiLevel = 12;

    /// <summary>The values of ABINIT's ixc for the two functionals.</summary>
    private const int PerdewWangLda = 7;
    private const int Pbe = 11;

    /// <summary>If it is absent, this says so.</summary>
    public static bool IsPresent() => Subprocess.IsOnPath("abinit");

    /// <param name="cell">With two valence electrons an atom for Mg, and three otherwise.</param>
    /// <param name="settings">ABINIT's own words for the cutoff, the k-mesh and the tolerance.</param>
    public static async Task<AbinitRun> Solve(PeriodicCell cell, string settings)
    {
        string potential = File.Exists(cell.Potential)
            ? await File.ReadAllTextAsync(cell.Potential)
            : LocalPsp8.Of(EmptyCore.For(cell.Symbol));
        using var folder = new ScratchFolder();
        folder.Write("ion.psp8", potential);
        folder.Write("run.abi", Input(cell, settings));

        using var process = new Subprocess(["abinit", "run.abi"], folder: folder.FullName, oneCore: true);
        var cost = await process.Finish();
        return new AbinitRun(ReadAnswer(folder.Read("run.abo"), cell.Sites.Length), cost.Seconds);
    }

    private static string Input(PeriodicCell cell, string settings)
    {
        int atoms = cell.Sites.Length;
        int functional = cell.Functional == "pbe" ? Pbe : PerdewWangLda;
        int bands = BandCount(cell);

        // ABINIT does not converge this many of the highest bands.
        int bufferBands = Math.Max(2, bands / 12);
        return $"""
            acell 3*1 rprim {PeriodicCell.Lines(cell.VectorRows)}
            natom {atoms} ntypat 1 typat {atoms}*1 znucl {ChemicalElements.AtomicNumber(cell.Symbol)}
            pseudos "ion.psp8"
            xred {PeriodicCell.Lines(cell.Sites)}
            ixc {functional} occopt 3 tsmear {cell.SmearingEv} eV nband {bands} nbdbuf {bufferBands}
            nshiftk 1 nstep 80 {settings}
            chksymbreak 0 chkprim 0 chksymtnons 0 prtwf 0 prtden 0 prteig 0 prtebands 0 prtgsr 0

            """;
    }

    /// <summary>A gas of N free electrons has (N / 2) (E / E_F)^(3/2) bands below an energy E.</summary>
    private static int BandCount(PeriodicCell cell)
    {
        double electrons = cell.Sites.Length * (cell.Symbol == "Mg" ? 2 : 3);
        double density = electrons / Math.Abs(cell.Vectors.Determinant);
        double fermiEnergy = Math.Pow(ElectronGas.FermiWavenumber(density), 2) / 2;
        double margin = SmearingsAboveFermiLevel * cell.SmearingEv / Units.EvPerHartree;
        return (int)(electrons / 2 * Math.Pow(1 + margin / fermiEnergy, 1.5)) + 2;
    }

    /// <summary>The output ends with a list of variables, each name followed by its values.</summary>
    private static CellAnswer ReadAnswer(string output, int atoms)
    {
        if (output.Contains("not enough SCF cycles", StringComparison.Ordinal))
            throw new InvalidOperationException("ABINIT did not converge.");

        string finalVariables = output[output.LastIndexOf("-outvars", StringComparison.Ordinal)..];
        string[] words = Regex.Split(finalVariables, @"\s+");

        double[] Values(string name, int count)
        {
            var afterName = words.SkipWhile(word => word != name).Skip(1);
            return [.. afterName.Take(count).Select(double.Parse)];
        }

        double freeEnergy = Values("etotal", 1)[0];
        return new CellAnswer(freeEnergy / atoms, Values("fcart", 3 * atoms), Values("strten", 6));
    }
}
