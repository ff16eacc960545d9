using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Problems.OnFiniteElements;

/// <summary>What is found for a molecule or a periodic cell on finite elements.</summary>
internal sealed record FiniteElementResult : Result
{
    public required double FreeEnergyPerAtom { get; init; }

    /// <summary>The mesh's estimated error, a molecule's levels, and what freezing the cores does.</summary>
    public required MeshDiagnostics Diagnostics { get; init; }
}
