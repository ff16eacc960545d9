using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// The part of a specimen in which electrons are computed (the paper, §6.2). All of it is known before any
/// electron is.
/// </summary>
/// <param name="Settings">Its radii and quadratures.</param>
/// <param name="Block">The cells on which fields are stored.</param>
/// <param name="Sampling">The electronic sampling points, the paper's P_c.</param>
/// <param name="Resolved">The atoms of the block that get Hellmann-Feynman forces.</param>
internal sealed record CoreRegion(
    CorrectorSettings Settings,
    DefectBlock Block,
    SamplingPoints Sampling,
    ImmutableArray<int> Resolved
)
{
    /// <summary>The resolved atoms among the block's, with their forces.</summary>
    public ImmutableArray<ResolvedAtom> ResolvedAtoms(Crystal atoms, IReadOnlyList<Vec3> forces) =>
        [.. Resolved.Zip(forces, (atom, force) => ResolvedAtom.Of(atoms.Atoms[atom], atoms.Cell, force))];

    /// <param name="predictor">The settings of the unit cell.</param>
    /// <param name="atoms">The number in the specimen.</param>
    /// <param name="sites">The number of the perfect crystal's sites that the specimen covers.</param>
    public CoarseGrainedDiscretisation Discretisation(UnitCellSettings predictor, long atoms, long sites)
    {
        var counts = new SamplingCounts(
            SamplingPoints: Sampling.CountBeforeSymmetry,
            DistinctSamplingPoints: Sampling.Points.Length,
            SymmetryOperations: Sampling.Group.Length,
            FineGridPoints: Math.Round((double)sites / Block.Host.Atoms.Length * Block.CellGrid.Size),
            ResolvedAtoms: Resolved.Length
        );
        return new CoarseGrainedDiscretisation(atoms, predictor, Settings, counts);
    }

    /// <summary>Refuses a local density of states at a Cartesian position that is not sampled.</summary>
    /// <param name="site">The position as the user gave it.</param>
    /// <param name="position">The same, Cartesian.</param>
    public void RequireSampled(Vec3 site, Vec3 position)
    {
        double distance = Block.ExtendedCore?.Distance(position)
            ?? Block.Cores.Min(core => (position - core * Block.Host.Cell).Length);
        if (!Block.Periodic && distance > Settings.SampledRadius)
        {
            throw new CalculationException(
                $"task.ldos_sites: {site} is beyond the sampled radius of {Settings.SampledRadius:F1} bohr; "
                    + "for the perfect crystal's, run a job without defects"
            );
        }
    }
}
