using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Corrector;

/// <summary>
/// The symmetry that point defects leave to a crystal, and its action on the atoms of a block. Operations and
/// tolerances are in units of the unit cell's vectors.
/// </summary>
internal static class DefectSymmetry
{
    /// <summary>A translation this near a lattice vector is taken to be one.</summary>
    private const double TranslationTolerance = 1e-4;

    /// <summary>The image of a defect must fall this near a defect.</summary>
    private const double DefectTolerance = 1e-5;

    /// <summary>The operations of the host that keep a block, its defects and its grid.</summary>
    public static ImmutableArray<SymmetryOperation> OperationsOf(DefectBlock block)
    {
        if (block.IsSlipped)
            return [SymmetryOperation.Identity];

        Int3? supercell = block.Periodic ? block.Repeat : null;
        var operations = OperationsOf(block.Host, block.CellGrid, block.Defects, supercell);
        return [.. operations.Where(operation => block.InBlockUnits(operation).Rotation.IsWhole)];
    }

    /// <summary>
    /// The operations of a host that keep its grid, and take each defect to one of its kind.
    /// </summary>
    /// <param name="host">The undeformed perfect crystal.</param>
    /// <param name="cellGrid">Its grid, which carries the far-field deformation.</param>
    /// <param name="defects">The point defects.</param>
    /// <param name="supercell">The period of the defects in cells, or null if they do not repeat.</param>
    public static ImmutableArray<SymmetryOperation> OperationsOf(
        Crystal host,
        Grid cellGrid,
        ImmutableArray<PointDefect> defects,
        Int3? supercell
    )
    {
        var cores = new List<Core>();
        foreach (var (index, position) in PointDefect.CoresOf(host, defects).Index())
            cores.Add(new Core(position, defects.IsEmpty ? null : defects[index].Solute));

        // The host's operations are listed without their lattice translations. The only translations worth
        // trying are those that take the first defect to one of the defects.
        var operations = new List<SymmetryOperation>();
        foreach (var operation in cellGrid.Symmetries(host.Deformed(cellGrid.Deformation)))
        {
            foreach (var target in cores)
            {
                var shift = target.Position - operation.Apply(cores[0].Position);
                if (shift.Remainder.MaxAbs >= TranslationTolerance)
                    continue;

                var shifted = operation with { Translation = operation.Translation + shift.Round() };
                if (cores.All(core => HasImageAmong(cores, core, shifted, supercell)))
                    operations.Add(shifted);
            }
        }

        return [.. operations];
    }

    /// <summary>The index of the atom to which an operation carries an atom of a block.</summary>
    public static int ImageOf(this DefectBlock block, int atom, SymmetryOperation operation)
    {
        var site = block.Sites[atom];
        var image = operation.Apply(site.In(block.Host));
        if (!site.IsInterstitial)
            return block.AtomOn(Site.OfImage(block.Host, image));

        var nearest = block.Defects.MinBy(defect => block.Distance(image, defect.Site.In(block.Host)));
        return block.AtomOn(nearest.Site);
    }

    /// <summary>
    /// The mean over a group of one Cartesian vector on each atom of a block, such as its force. That is the
    /// part of the vectors which the group leaves unchanged.
    /// </summary>
    public static Vec3[] Symmetrise(
        this DefectBlock block,
        IReadOnlyList<SymmetryOperation> group,
        IReadOnlyList<Vec3> vectors
    )
    {
        var mean = new Vec3[vectors.Count];
        foreach (var operation in group)
        {
            var rotation = operation.Cartesian(block.CellGrid.Cell);
            for (int atom = 0; atom < mean.Length; atom++)
            {
                if (vectors[atom] != default)
                    mean[block.ImageOf(atom, operation)] += vectors[atom] * rotation / group.Count;
            }
        }

        return mean;
    }

    /// <summary>Whether an operation takes a defect to one with the same solute.</summary>
    private static bool HasImageAmong(
        List<Core> cores,
        Core core,
        SymmetryOperation operation,
        Int3? supercell
    )
    {
        var image = operation.Apply(core.Position);
        foreach (var other in cores)
        {
            var offset = image - other.Position;
            if (supercell is { } period)
                offset = offset.Over(period).Remainder;
            if (other.Solute == core.Solute && offset.MaxAbs < DefectTolerance)
                return true;
        }

        return false;
    }

    /// <summary>A defect's position, and its solute or null.</summary>
    private readonly record struct Core(Vec3 Position, Ion? Solute);
}
