using Dft.Numerics.Crystals;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Bulk;

/// <summary>What one solve by the k-point solver takes, estimated from counts alone.</summary>
/// <param name="Bytes">The peak memory.</param>
/// <param name="Work">In stencil operations: one arm of the stencil applied at one grid point.</param>
internal readonly record struct KPointCost(double Bytes, double Work)
{
    /// <summary>A complex value, with the collector's slack.</summary>
    private const double BytesPerValue = 16 * 1.5;

    /// <summary>Scratch space, in the orbitals of so many k-points.</summary>
    private const int ScratchKPoints = 4;

    /// <summary>
    /// The work of a solve on each value of each orbital: transforms, projectors and products.
    /// </summary>
    private const double TransformWork = 10_000;
    private const double ProjectorWork = 10_000;
    private const double ProductWorkPerBand = 100;

    /// <summary>The order of the largest point group.</summary>
    private const double MostRotations = 48;

    /// <summary>What a relaxation typically costs, in solves.</summary>
    private const int RelaxationSolves = 7;

    public static KPointCost Of(BulkCell bulk) => OfSupercell(bulk, Int3.One, keepsSymmetry: true);

    public static KPointCost Of(UnitCellProblem cell) =>
        Of(cell, Int3.One, cell.Settings.KMesh, cell.Symmetries());

    /// <summary>
    /// A crystal with a gap usually stops at its second k-mesh, so that is the one counted.
    /// </summary>
    public static KPointCost OfSupercell(BulkCell bulk, Int3 repeat, bool keepsSymmetry)
    {
        var cell = bulk.Element.Cell;
        var mesh = Supercell.KMesh(bulk.KMeshes.Take(2).Last(), repeat);
        var group = keepsSymmetry ? cell.Symmetries() : [SymmetryOperation.Identity];
        return Of(cell, repeat, mesh, group);
    }

    /// <summary>The work of one solve, or of a whole relaxation.</summary>
    public double WorkIf(bool relax) => (relax ? RelaxationSolves : 1) * Work;

    private static KPointCost Of(
        UnitCellProblem cell,
        Int3 repeat,
        Int3 mesh,
        ImmutableArray<SymmetryOperation> group
    )
    {
        double kPoints =
            mesh.Product > Limits.KPoints
                ? mesh.Product / MostRotations
                : KMesh.Irreducible(mesh, group).Length;

        double cells = repeat.Product;
        double bands = Math.Min(
            1e6,
            cells * BandStructure.BandsFor(cell.Reference, cell.Settings.Broadening)
        );
        double values = (kPoints + ScratchKPoints) * bands * cells * cell.Settings.Grid.Product;
        double projectors = cell.Reference.IsNonlocal ? ProjectorWork : 0;
        double workPerValue = TransformWork + projectors + ProductWorkPerBand * bands;
        return new KPointCost(BytesPerValue * values, workPerValue * values);
    }
}
