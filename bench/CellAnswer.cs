using Dft.Seed;

namespace Dft.Bench;

/// <summary>What any code finds for a periodic cell, in atomic units. The stress is in Voigt's order.</summary>
internal sealed record CellAnswer(double FreeEnergyPerAtom, double[] Forces, double[] Stress)
{
    /// <summary>The largest differences, in meV an atom, meV/Å and GPa.</summary>
    public (double Energy, double Force, double Stress) ErrorsAgainst(CellAnswer exact) => (
        1e3 * Units.EvPerHartree * Math.Abs(FreeEnergyPerAtom - exact.FreeEnergyPerAtom),
        1e3 * Units.EvPerAngstromPerAtomicUnit * Forces.Zip(exact.Forces, (a, b) => Math.Abs(a - b)).Max(),
        Units.GPaPerAtomicUnit * Stress.Zip(exact.Stress, (a, b) => Math.Abs(a - b)).Max());
}
