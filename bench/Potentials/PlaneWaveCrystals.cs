using Dft.Bench.Programs;
using Dft.Numerics.Generation;
using Dft.Seed;

namespace Dft.Bench.Potentials;

/// <summary>What Quantum ESPRESSO finds for an element's crystals, with its standard potential.</summary>
internal static class PlaneWaveCrystals
{
    /// <summary>The all-electron crystals' 0.0045 Ry.</summary>
    private const double SmearingEv = 0.0612;

    /// <summary>An equation of state's two volumes lie this share to each side of the true one.</summary>
    private const double VolumeStep = 0.045;

    /// <summary>A cutoff is enough if the energy is within this many eV an atom of its limit.</summary>
    private const double CutoffTolerance = 3e-3;

    /// <summary>An equation of state is computed at this many hartree above that cutoff.</summary>
    private const int ExtraCutoff = 5;

    /// <summary>The least whole number of hartree that is enough for the fcc crystal.</summary>
    public static async Task<int> LeastCutoff(string symbol)
    {
        // The cutoff's error hardly depends on the k-points, so a few will do, with more smearing.
        var cell = CubicLattice.Fcc.Crystal(symbol, PublishedFigures.For(symbol).Fcc.Volume, smearingEv: 0.5);
        async Task<double> EnergyEv(int cutoff)
        {
            var settings = new EspressoSettings(cutoff, KMesh: 4) { Tolerance = 1e-6 };
            return Units.EvPerHartree * (await Espresso.Solve(cell, settings)).FreeEnergyPerAtom;
        }

        // The search starts at the shortest wave of the grid that the recipe is for.
        int cutoff = (int)(Math.Pow(Math.PI / StandardTable.RecipeFor(symbol).Spacing, 2) / 2);
        double limit = await EnergyEv(2 * cutoff + 20);
        async Task<bool> IsEnough(int cutoff) => Math.Abs(await EnergyEv(cutoff) - limit) <= CutoffTolerance;

        while (!await IsEnough(cutoff))
            cutoff++;

        while (await IsEnough(cutoff - 1))
            cutoff--;

        return cutoff;
    }

    /// <summary>The errors of the equilibrium volume and the bulk modulus, in per cent.</summary>
    /// <param name="symbol">The element.</param>
    /// <param name="lattice">Its crystal.</param>
    /// <param name="exact">The all-electron equilibrium.</param>
    /// <param name="leastCutoff">The element's <see cref="LeastCutoff"/>.</param>
    /// <param name="kMesh">The k-points along each axis.</param>
    public static async Task<(double Volume, double BulkModulus)> Errors(
        string symbol,
        CubicLattice lattice,
        Equilibrium exact,
        int leastCutoff,
        int kMesh
    )
    {
        var settings = new EspressoSettings(leastCutoff + ExtraCutoff, kMesh);
        async Task<StatePoint> At(double volume)
        {
            var answer = await Espresso.Solve(lattice.Crystal(symbol, volume, SmearingEv), settings);
            return new StatePoint(volume, answer.FreeEnergyPerAtom, Pressure: -answer.Stress[0]);
        }

        var expanded = await At(exact.Volume * (1 + VolumeStep));
        var compressed = await At(exact.Volume * (1 - VolumeStep));
        return Equilibrium.Between(expanded, compressed).ErrorsAgainst(exact);
    }
}
