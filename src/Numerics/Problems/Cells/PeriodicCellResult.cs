namespace Dft.Numerics.Problems.Cells;

/// <summary>What is found for a periodic cell without defects. It is all in the bulk's values.</summary>
internal sealed record PeriodicCellResult : Result
{
    public double FreeEnergyPerAtom => Bulk.FreeEnergyPerAtom.Value;
}
