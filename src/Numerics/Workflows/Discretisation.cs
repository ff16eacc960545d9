using Dft.Numerics.Corrector;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Workflows;

/// <summary>
/// The size and the settings of a calculation, as they are reported. Unlike a plan, it holds no field or
/// geometry, so a long sweep can keep one for each run. This base type describes a calculation by orbitals.
/// </summary>
/// <param name="Atoms">The number of atoms in the specimen.</param>
/// <param name="Cell">The settings of its unit cell.</param>
internal record Discretisation(long Atoms, UnitCellSettings Cell);

/// <summary>That of a calculation by quadratures.</summary>
internal record SampledDiscretisation(
    long Atoms,
    UnitCellSettings Cell,
    QuadratureSetup Quadrature,
    SamplingCounts Counts
) : Discretisation(Atoms, Cell);

/// <summary>That of a coarse-grained calculation, whose unit cell is the predictor.</summary>
internal sealed record CoarseGrainedDiscretisation(
    long Atoms,
    UnitCellSettings Cell,
    CorrectorSettings Corrector,
    SamplingCounts Counts
) : SampledDiscretisation(Atoms, Cell, Corrector.Quadrature, Counts);

/// <summary>How large a calculation by quadratures is.</summary>
/// <param name="SamplingPoints">Before symmetry is used.</param>
/// <param name="DistinctSamplingPoints">Those that get a quadrature of their own.</param>
/// <param name="SymmetryOperations">The number in use.</param>
/// <param name="FineGridPoints">Those that the whole specimen would have at full resolution.</param>
/// <param name="ResolvedAtoms">The atoms that get Hellmann-Feynman forces.</param>
internal sealed record SamplingCounts(
    long SamplingPoints,
    long DistinctSamplingPoints,
    int SymmetryOperations,
    double FineGridPoints,
    int ResolvedAtoms
);
