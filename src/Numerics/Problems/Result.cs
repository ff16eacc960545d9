using Dft.Numerics.Bulk;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>
/// What a converged <see cref="Problem"/> found, in atomic units. Its final atoms and its settings are in the
/// <see cref="RunHistory"/>, since a run that fails has those too.
/// </summary>
internal abstract record Result
{
    /// <summary>The host without its defects; or, for a molecule, the molecule.</summary>
    public required PerfectCrystal Bulk { get; init; }

    /// <summary>The electrons. A sweep does not keep them.</summary>
    public required FieldMap? Fields { get; init; }

    /// <summary>The quasi-continuum mesh, if there was one. A sweep does not keep it.</summary>
    public MeshSnapshot? Mesh { get; init; }

    /// <summary>The relaxed free energy less the unrelaxed one, if atoms were relaxed.</summary>
    public double? RelaxationEnergy { get; init; }

    /// <summary>Present if the problem <see cref="CrystalProblem.ReportsElasticity"/>.</summary>
    public Elasticity? Elasticity { get; init; }

    /// <summary>Present if the problem has <see cref="GridProblem.SpectrumSites"/>.</summary>
    public LocalSpectra? Spectra { get; init; }
}
