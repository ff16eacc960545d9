using Dft.Seed;

namespace Dft.Bench.Programs;

/// <summary>The largest differences between two answers for one cell.</summary>
/// <param name="Energy">In meV an atom.</param>
/// <param name="Force">In meV/Å.</param>
/// <param name="Stress">In GPa.</param>
internal sealed record CellErrors(double Energy, double Force, double Stress);

/// <summary>What any code finds for a periodic cell, in atomic units.</summary>
/// <param name="FreeEnergyPerAtom">With the electrons' entropy.</param>
/// <param name="Forces">Three Cartesian components for each atom.</param>
/// <param name="Stress">In Voigt's order.</param>
internal sealed record CellAnswer(double FreeEnergyPerAtom, double[] Forces, double[] Stress)
{
    public CellErrors ErrorsAgainst(CellAnswer exact)
    {
        return new CellErrors(
            Energy: 1e3 * Units.EvPerHartree * Math.Abs(FreeEnergyPerAtom - exact.FreeEnergyPerAtom),
            Force: 1e3 * Units.EvPerAngstromPerAtomicUnit * LargestDifference(Forces, exact.Forces),
            Stress: Units.GPaPerAtomicUnit * LargestDifference(Stress, exact.Stress)
        );
    }

    private static double LargestDifference(double[] first, double[] second) =>
        first.Zip(second, (a, b) => Math.Abs(a - b)).Max();
}
