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
    /// <summary>The all-electron crystals' 0.0045 Ry.</summary>
    private const double SmearingEv = 0.0612;

    /// <summary>The two volumes of an equation of state lie this share to each side of the true one.</summary>
    private const double VolumeStep = 0.045;

    /// <summary>A cutoff is enough if the energy is within this many eV an atom of its limit.</summary>
    private const double CutoffTolerance = 3e-3;

    /// <summary>An equation of state is computed at this many hartree above that cutoff.</summary>
    private const int ExtraCutoff = 5;

    private static readonly Mat3 Fcc = new(new Vec3(0, 1, 1), new Vec3(1, 0, 1), new Vec3(1, 1, 0));
    private static readonly Mat3 Bcc = new(new Vec3(-1, 1, 1), new Vec3(1, -1, 1), new Vec3(1, 1, -1));

    public static async Task Run()
    {
        if (!Espresso.IsPresent())
            return;

        Console.WriteLine("| | valence | grid, bohr | cutoff, Ha | SPMS's | V fcc, % | V bcc, % | B fcc, % | B bcc, % |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        string[] symbols = Environment.GetEnvironmentVariable("QCDFT_ELEMENTS")?.Split(' ') ?? [.. StandardTable.Symbols];
        List<double> volumeErrors = [];
        foreach (string symbol in symbols)
        {
            var recipe = StandardTable.RecipeFor(symbol);
            var published = PublishedFigures.For(symbol);
            int cutoff = await LeastCutoff(recipe, published.Fcc.Volume);
            var fcc = await Errors(symbol, cutoff, Fcc, published.Fcc);
            var bcc = await Errors(symbol, cutoff, Bcc, published.Bcc);
            volumeErrors.AddRange(Math.Abs(fcc.Volume), Math.Abs(bcc.Volume));
            Console.WriteLine(
                $"| {symbol} | {recipe.Configuration} | {GridSpacing(symbol, published.Fcc.Volume):F2} "
                    + $"| {cutoff} | {published.SpmsCutoff} | {fcc.Volume:+0.00;−0.00} | {bcc.Volume:+0.00;−0.00} "
                    + $"| {fcc.BulkModulus:+0.0;−0.0} | {bcc.BulkModulus:+0.0;−0.0} |"
            );
        }

        Console.WriteLine($"The volume's mean error is {volumeErrors.Average():F2}%, and its worst {volumeErrors.Max():F2}%.");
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

    /// <summary>The least whole number of hartree that is enough for the fcc crystal.</summary>
    private static async Task<int> LeastCutoff(Recipe recipe, double atomicVolume)
    {
        var cell = Crystal(recipe.Symbol, Fcc, atomicVolume) with { SmearingEv = 0.5 };
        async Task<double> EnergyEv(int cutoff)
        {
            var answer = await Espresso.Solve(cell, new EspressoSettings(cutoff, KMesh: 4) { Tolerance = 1e-6 });
            return Units.EvPerHartree * answer.FreeEnergyPerAtom;
        }

        // The search starts at the shortest wave of the grid that the recipe is for.
        int cutoff = (int)(Math.Pow(Math.PI / recipe.Spacing, 2) / 2);
        double limit = await EnergyEv(2 * cutoff + 20);
        async Task<bool> IsEnough(int cutoff) => Math.Abs(await EnergyEv(cutoff) - limit) <= CutoffTolerance;

        while (!await IsEnough(cutoff))
            cutoff++;

        while (await IsEnough(cutoff - 1))
            cutoff--;

        return cutoff;
    }

    private static async Task<(double Volume, double BulkModulus)> Errors(
        string symbol,
        int leastCutoff,
        Mat3 lattice,
        Equilibrium exact
    )
    {
        var settings = new EspressoSettings(leastCutoff + ExtraCutoff, KMeshFor(symbol)) { Tolerance = 1e-8 };
        async Task<StatePoint> At(double volume)
        {
            var answer = await Espresso.Solve(Crystal(symbol, lattice, volume), settings);
            return new StatePoint(volume, answer.FreeEnergyPerAtom, Pressure: -answer.Stress[0]);
        }

        var expanded = await At(exact.Volume * (1 + VolumeStep));
        var compressed = await At(exact.Volume * (1 - VolumeStep));
        return Equilibrium.Between(expanded, compressed).ErrorsAgainst(exact);
    }

    /// <summary>The wide bands of the metals with few electrons need the denser mesh, and can afford it.</summary>
    private static int KMeshFor(string symbol) => StandardTable.RecipeFor(symbol).ValenceElectrons <= 6 ? 26 : 18;

    private static PeriodicCell Crystal(string symbol, Mat3 lattice, double atomicVolume)
    {
        double scale = Math.Round(Math.Cbrt(atomicVolume / Math.Abs(lattice.Determinant)), 10);
        return new PeriodicCell(symbol, scale * lattice, Sites: [default], SmearingEv, "standard", "pbe");
    }
}
