using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Extended;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>An atom with a Hellmann-Feynman force, in the cell's Cartesian frame.</summary>
internal readonly record struct ResolvedAtom(Ion Ion, Vec3 Position, Vec3 Force)
{
    public static ImmutableArray<ResolvedAtom> All(Crystal crystal, IEnumerable<Vec3> forces) =>
        [.. crystal.Atoms.Zip(forces, (atom, force) => new ResolvedAtom(atom.Ion, atom.Fractional * crystal.Cell, force))];
}

/// <summary>A crystal without defects, by any method.</summary>
internal sealed record PerfectCrystal(Thermal FreeEnergyPerAtom, double FermiLevel, Mat3 Stress)
{
    public static PerfectCrystal Of(UnitCellSolution solution) => new(1.0 / solution.Forces.Length * solution.Thermal, solution.FermiLevel, solution.Stress);
}

/// <summary>How large a calculation by quadrature was. Points are counted before symmetry, except where named distinct.</summary>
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

/// <summary>A straight dislocation. Energies are per length.</summary>
/// <param name="Line">Where it started.</param>
/// <param name="Excess">The free energy inside the domain's radius R, less the perfect crystal's.</param>
/// <param name="Core">That, less K ln(R/b).</param>
/// <param name="Prelogarithm">K, from the elastic constants.</param>
/// <param name="FaultEnergy">Per area, of the fault that would hold its partials together.</param>
/// <param name="Bonds">Among the resolved atoms.</param>
/// <param name="RepresentativeAtoms">The resolved atoms and the mesh's other nodes.</param>
internal sealed record LineFindings(DislocationLine Line, double Excess, double Core, double Prelogarithm, double FaultEnergy, ImmutableArray<CoreBond> Bonds, int RepresentativeAtoms);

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

    public QuadratureSetup? Quadrature { get; init; }

    public PerfectCrystal? Bulk { get; init; }

    public double? FreeEnergyPerAtom { get; init; }

    public double? FormationEnergy { get; init; }

    /// <summary>The formation energy's estimate at zero smearing.</summary>
    public double? ColdFormationEnergy { get; init; }

    public double? RelaxationEnergy { get; init; }

    public double? BindingEnergy { get; init; }

    public LineFindings? Dislocation { get; init; }

    public FaultCurve? FaultCurve { get; init; }

    public LocalSpectra? Spectra { get; init; }

    public FieldMap? Fields { get; init; }

    public MeshMap? Mesh { get; init; }

    public MeshDiagnostics? FiniteElements { get; init; }

    /// <summary>The resolved atoms before each step of their relaxation.</summary>
    public ImmutableArray<ImmutableArray<ResolvedAtom>> Path { get; init; } = [];

    /// <summary>That of each self-consistency iteration of the quadratures, or else of the k-point solver's last loop.</summary>
    public ImmutableArray<double> Residuals { get; init; } = [];

    public ImmutableArray<ResolvedAtom> ResolvedAtoms { get; init; } = [];

    public Elasticity? Elasticity { get; init; }

    public ElasticField? ElasticField { get; init; }

    public ErrorBar? ErrorBar { get; init; }

    public Census? Census { get; init; }

    public int ScfIterations { get; init; }

    public int RelaxationSteps { get; init; }
}
