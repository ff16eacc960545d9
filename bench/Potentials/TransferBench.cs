using Dft.Bench.Programs;

namespace Dft.Bench.Potentials;

/// <summary>
/// Tries some standard potentials in open lattices, whose atoms have six neighbours or four, and shorter
/// bonds than in fcc and bcc.
/// </summary>
internal static class TransferBench
{
    private const int SimpleCubicKMesh = 18;
    private const int DiamondKMesh = 12;

    /// <summary>The all-electron crystals, from the source of the <see cref="PublishedFigures"/>.</summary>
    private static readonly (string Symbol, Equilibrium SimpleCubic, Equilibrium Diamond)[] Cases =
    [
        ("Li", Equilibrium.InAngstromsAndGPa(20.4088, 12.25), Equilibrium.InAngstromsAndGPa(25.6934, 5.40)),
        ("Mg", Equilibrium.InAngstromsAndGPa(27.5806, 22.68), Equilibrium.InAngstromsAndGPa(40.4258, 10.74)),
        ("Al", Equilibrium.InAngstromsAndGPa(20.1551, 56.79), Equilibrium.InAngstromsAndGPa(27.6291, 37.29)),
        ("Si", Equilibrium.InAngstromsAndGPa(16.2293, 100.66), Equilibrium.InAngstromsAndGPa(20.4575, 88.51)),
        ("Ge", Equilibrium.InAngstromsAndGPa(19.9417, 67.37), Equilibrium.InAngstromsAndGPa(23.9133, 58.92)),
    ];

    public static async Task Run()
    {
        if (!Espresso.IsPresent())
            return;

        Console.WriteLine("| | lattice | volume, % | bulk modulus, % |");
        foreach (var (symbol, simpleCubic, diamond) in Cases)
        {
            int cutoff = await PlaneWaveCrystals.LeastCutoff(symbol);
            async Task Print(string name, CubicLattice lattice, Equilibrium exact, int kMesh)
            {
                var errors = await PlaneWaveCrystals.Errors(symbol, lattice, exact, cutoff, kMesh);
                Console.WriteLine($"| {symbol} | {name} | {errors.Volume:F2} | {errors.BulkModulus:F1} |");
            }

            await Print("simple cubic", CubicLattice.SimpleCubic, simpleCubic, SimpleCubicKMesh);
            await Print("diamond", CubicLattice.Diamond, diamond, DiamondKMesh);
        }
    }
}
