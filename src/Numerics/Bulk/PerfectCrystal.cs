using Dft.Numerics.Energies;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Bulk;

/// <summary>What any method finds for a crystal without defects.</summary>
internal sealed record PerfectCrystal(Thermal FreeEnergyPerAtom, double FermiLevel, Mat3 Stress)
{
    public static PerfectCrystal Of(UnitCellSolution solution)
    {
        int atoms = solution.Forces.Length;
        return new PerfectCrystal(1.0 / atoms * solution.Thermal, solution.FermiLevel, solution.Stress);
    }
}
