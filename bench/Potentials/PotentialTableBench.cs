using Dft.Bench.Programs;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Seed;

namespace Dft.Bench.Potentials;

/// <summary>
/// Prints the table of docs/potentials.md, from Quantum ESPRESSO with the exported files. QCDFT_ELEMENTS may
/// name some of the elements, with spaces between them.
/// </summary>
internal static class PotentialTableBench
{
    private const int Argon = 18;

    private static readonly string[] PostTransitionElements = "Zn Ga Ge Cd In Sn Sb Pb Bi".Split(' ');

    public static async Task Run()
    {
        if (!Espresso.IsPresent())
            return;

        Console.WriteLine("| | valence | grid, bohr | cutoff, Ha | SPMS's | V fcc | V bcc | B fcc | B bcc |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        string? chosen = Environment.GetEnvironmentVariable("QCDFT_ELEMENTS");
        List<double> volumeErrors = [];
        foreach (string symbol in chosen?.Split(' ') ?? [.. StandardTable.Symbols])
        {
            var recipe = StandardTable.RecipeFor(symbol);
            var published = PublishedFigures.For(symbol);
            int cutoff = await PlaneWaveCrystals.LeastCutoff(symbol);
            int kMesh = KMeshFor(recipe);
            var fcc = await PlaneWaveCrystals.Errors(symbol, CubicLattice.Fcc, published.Fcc, cutoff, kMesh);
            var bcc = await PlaneWaveCrystals.Errors(symbol, CubicLattice.Bcc, published.Bcc, cutoff, kMesh);
            volumeErrors.AddRange(Math.Abs(fcc.Volume), Math.Abs(bcc.Volume));
            Console.WriteLine(
                $"| {symbol} | {recipe.Configuration} | {GridSpacing(symbol, published.Fcc.Volume):F2} "
                    + $"| {cutoff} | {published.SpmsCutoff} "
                    + $"| {fcc.Volume:+0.00;−0.00;0.00} | {bcc.Volume:+0.00;−0.00;0.00} "
                    + $"| {fcc.BulkModulus:+0.0;−0.0;0.0} | {bcc.BulkModulus:+0.0;−0.0;0.0} |"
            );
        }

        Console.WriteLine($"The volume errs by {volumeErrors.Average():F2}% on average.");
    }

    /// <summary>What the potential asks of a defect's grid, at the default accuracy and 0.2 eV.</summary>
    private static double GridSpacing(string symbol, double atomicVolume) =>
        GridRule.Spacing(
            StandardTable.For(symbol, Functional.Pbe).ToIon(),
            atomicVolume,
            smearing: 0.2 / Units.EvPerHartree,
            stencilOrder: 12,
            Accuracy.Normal.QuadratureGridError,
            GridRule.Widest(atomicVolume)
        );

    /// <summary>Wide s and p bands at the Fermi level need the denser mesh.</summary>
    private static int KMeshFor(Recipe recipe) =>
        recipe.AtomicNumber < Argon || PostTransitionElements.Contains(recipe.Symbol) ? 24 : 16;
}
