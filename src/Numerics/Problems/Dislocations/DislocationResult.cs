using Dft.Numerics.Extended;

namespace Dft.Numerics.Problems.Dislocations;

/// <summary>What is found for a straight dislocation. Its energies are per length of line.</summary>
internal sealed record DislocationResult : Result
{
    /// <summary>Where it started.</summary>
    public required DislocationLine Line { get; init; }

    /// <summary>The free energy inside the cylinder of radius R, less the perfect crystal's.</summary>
    public required double ExcessEnergy { get; init; }

    /// <summary>The excess energy less K ln(R/b).</summary>
    public required double CoreEnergy { get; init; }

    /// <summary>K, from the elastic constants.</summary>
    public required double Prelogarithm { get; init; }

    /// <summary>Per area, of the fault that would hold its partials together.</summary>
    public required double FaultEnergy { get; init; }

    /// <summary>Among the resolved atoms, with their differential displacements.</summary>
    public required ImmutableArray<CoreBond> Bonds { get; init; }

    /// <summary>The resolved atoms and the mesh's other nodes.</summary>
    public required int RepresentativeAtoms { get; init; }
}
