using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>An atom with a Hellmann-Feynman force, in the cell's Cartesian frame.</summary>
internal readonly record struct ResolvedAtom(Ion Ion, Vec3 Position, Vec3 Force);

/// <summary>How large a coarse-grained calculation was. Points are counted before symmetry, except where named distinct.</summary>
internal sealed record Census(long SamplingPoints, long DistinctSamplingPoints, int SymmetryOperations, double FineGridPoints, int ResolvedAtoms);

/// <summary>The far field of a relaxed defect.</summary>
/// <param name="Dipole">The elastic dipole tensor.</param>
/// <param name="RelaxationVolume">The change of volume that it would make in a free body.</param>
/// <param name="RepresentativeAtoms">The resolved atoms and the mesh's other nodes.</param>
/// <param name="Elements">The mesh's elements.</param>
/// <param name="DirectSolves">How many unit-cell solves they needed, beyond those for the elastic constants.</param>
/// <param name="EdgeStrain">The largest strain of an element.</param>
/// <param name="LargestNodeForce">The largest force left on a node outside the core.</param>
internal sealed record ElasticField(Mat3 Dipole, double RelaxationVolume, long RepresentativeAtoms, int Elements, int DirectSolves, double EdgeStrain, double LargestNodeForce);

/// <summary>What a study found, in atomic units. A quantity is null unless it was asked for and has converged.</summary>
/// <param name="Study">The study, with its lattice if that had to be found.</param>
internal sealed record Findings(Study Study)
{
    /// <summary>Why the study did not converge, or null if it did.</summary>
    public string? Failure { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];

    public long Atoms { get; init; }

    public UnitCellSettings? CellSettings { get; init; }

    public DefectSettings? DefectSettings { get; init; }

    /// <summary>The perfect crystal's solution.</summary>
    public UnitCellSolution? Bulk { get; init; }

    public double? FreeEnergyPerAtom { get; init; }

    public double? FormationEnergy { get; init; }

    public double? RelaxationEnergy { get; init; }

    public ImmutableArray<ResolvedAtom> ResolvedAtoms { get; init; } = [];

    public Elasticity? Elasticity { get; init; }

    public ElasticField? ElasticField { get; init; }

    public ErrorBar? ErrorBar { get; init; }

    public Census? Census { get; init; }

    public int ScfIterations { get; init; }

    public int RelaxationSteps { get; init; }
}
