namespace Dft.Numerics.Problems.PointDefects;

/// <summary>What is found for point defects by any method.</summary>
internal abstract record PointDefectResult : Result
{
    /// <summary>With the relaxation energy, if the atoms were relaxed.</summary>
    public required double FormationEnergy { get; init; }

    /// <summary>Its estimate at zero smearing, F + σS/2.</summary>
    public required double ColdFormationEnergy { get; init; }

    /// <summary>Present if it was asked for.</summary>
    public ErrorBar? ErrorBar { get; init; }
}

/// <summary>What is found for point defects in a periodic supercell.</summary>
internal sealed record SupercellResult : PointDefectResult
{
    /// <summary>That of the supercell with its defects.</summary>
    public required double FreeEnergyPerAtom { get; init; }
}

/// <summary>What is found for point defects in a large specimen.</summary>
internal sealed record EmbeddedDefectResult : PointDefectResult
{
    /// <summary>
    /// The formation energies of the separate defects less the complex's, so positive binds.
    /// </summary>
    public required double? BindingEnergy { get; init; }

    /// <summary>Present if the atoms were relaxed.</summary>
    public required ElasticField? ElasticField { get; init; }
}

/// <summary>The far field of a relaxed defect.</summary>
/// <param name="Dipole">The elastic dipole tensor.</param>
/// <param name="RelaxationVolume">The change of volume that it would make in a free body.</param>
/// <param name="RepresentativeAtoms">The resolved atoms and the mesh's other nodes.</param>
/// <param name="Elements">The mesh's elements.</param>
/// <param name="DirectSolves">The unit-cell solves that they needed, beyond the elastic constants'.</param>
/// <param name="EdgeStrain">The largest strain of an element.</param>
/// <param name="LargestNodeForce">The largest force left on a node outside the core.</param>
internal sealed record ElasticField(
    Mat3 Dipole,
    double RelaxationVolume,
    long RepresentativeAtoms,
    int Elements,
    int DirectSolves,
    double EdgeStrain,
    double LargestNodeForce
);
