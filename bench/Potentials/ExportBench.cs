using Dft.Bench.Programs;
using Dft.Bench.Support;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Seed.Commands;

namespace Dft.Bench.Potentials;

/// <summary>
/// Solves a rattled, sheared cell with a standard potential at the default accuracy, and again in other codes
/// with the files that <c>qcdft potential</c> writes. All use the same k-points.
/// </summary>
internal static class ExportBench
{
    private const int KMesh = 3;
    private const int EmptyBands = 10;
    private const double SmearingEv = 0.5;

    /// <summary>Each element, its functional, and the cutoff in hartree that the other codes get.</summary>
    private static readonly (string Symbol, Functional Functional, int Cutoff)[] Cases =
    [
        ("Mg", Functional.Pbe, 30),
        ("Al", Functional.Pbe, 30),
        ("Al", Functional.Lda, 30),
        ("Si", Functional.Pbe, 30),
        ("Cu", Functional.Pbe, 60),
        ("W", Functional.Pbe, 35),
    ];

    public static async Task Run()
    {
        if (!Espresso.IsPresent())
            return;

        bool hasAbinit = Abinit.IsPresent();
        Console.WriteLine("| potential | against | energy, meV/atom | force, meV/Å | stress, GPa |");
        foreach (var (symbol, functional, cutoff) in Cases)
        {
            var cell = RattledCell(symbol, functional);
            var run = await JobRun.Of(cell.Job("bloch", $"k_mesh = [{KMesh}, {KMesh}, {KMesh}]"), threads: 1);
            int bands = (int)StandardTable.RecipeFor(symbol).ValenceElectrons + EmptyBands;
            var reference = await Espresso.Solve(cell, new EspressoSettings(cutoff, KMesh) { Bands = bands });
            Print(cell, "Quantum ESPRESSO", run.Answer().ErrorsAgainst(reference));
            if (!hasAbinit || symbol is not ("Mg" or "Al"))
                continue;

            using var folder = new ScratchFolder();
            folder.Write("ion.psp8", PotentialCommand.Text(symbol, functional, "ion.psp8"));
            string settings = $"ecut {cutoff} ngkpt 3*{KMesh} shiftk 0 0 0 toldfe 1e-10";
            var abinit = await Abinit.Solve(cell with { Potential = folder.PathOf("ion.psp8") }, settings);
            Print(cell, "ABINIT", run.Answer().ErrorsAgainst(abinit.Answer));
        }
    }

    /// <summary>The two atoms of a bcc cube of about the right size, with inversion alone left.</summary>
    private static PeriodicCell RattledCell(string symbol, Functional functional)
    {
        double side = Math.Round(Math.Cbrt(2 * PublishedFigures.For(symbol).Bcc.Volume), 1);
        var shape = new Mat3(new Vec3(1, 0.02, 0), new Vec3(0, 0.98, 0.03), new Vec3(0.01, 0, 1.03));
        Vec3[] sites = [new Vec3(0.01, 0.02, 0), new Vec3(0.47, 0.55, 0.52)];
        string functionalName = functional.ToString().ToLowerInvariant();
        return new PeriodicCell(symbol, side * shape, sites, SmearingEv, "standard", functionalName);
    }

    private static void Print(PeriodicCell cell, string code, CellErrors errors) =>
        Console.WriteLine(
            $"| {cell.Symbol}, {cell.Functional.ToUpperInvariant()} | {code} "
                + $"| {errors.Energy:F2} | {errors.Force:F1} | {errors.Stress:F3} |"
        );
}
