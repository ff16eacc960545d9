using Dft.Numerics.Crystals;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// What a calculation by finite elements needs beside the settings of any unit cell. The mesh is a product of
/// three axes along the cell's vectors (docs/finite-elements.md, "The method").
/// </summary>
/// <param name="Order">The degree of the elements' polynomials.</param>
/// <param name="Breaks">
/// The positions of the elements' faces along each vector of the cell, in units of that vector. In a crystal
/// the last is the first plus one.
/// </param>
/// <param name="Sites">The atoms' fractional positions when the mesh was made.</param>
/// <param name="Isolated">Whether the atoms are a molecule, for which the cell only gives the axes.</param>
internal sealed record FiniteElementSettings(
    int Order,
    ImmutableArray<ImmutableArray<double>> Breaks,
    ImmutableArray<Vec3> Sites,
    bool Isolated
)
{
    /// <summary>The highest order that a job may ask for.</summary>
    public const int HighestOrder = 8;

    /// <summary>
    /// A mesh is checked at an order that is higher by this step. Symmetry can make a step of one useless.
    /// </summary>
    public const int OrderStep = 2;

    /// <summary>Moving atoms must shrink every element by less than this factor.</summary>
    private const double GreatestCompression = 3;

    /// <summary>Whether all-electron atoms add their orbitals to the basis (the paper, §4.4).</summary>
    public bool Enriched { get; init; } = true;

    /// <summary>Whether a Fermi-operator expansion replaces diagonalisation (the paper, §3.2).</summary>
    public bool SpectrumSplitting { get; init; }

    /// <summary>Whether the solution is compared with that for frozen cores (the paper, §3.3).</summary>
    public bool FrozenCore { get; init; }

    /// <summary>The number of elements along each axis.</summary>
    public Int3 Elements => Int3.Of(axis => Breaks[axis].Length - 1);

    /// <summary>The number of unknowns of one orbital, without the enrichments.</summary>
    public long Unknowns => Int3.Of(UnknownsAlong).Product;

    /// <summary>The mesh's lowest corner, in units of the cell.</summary>
    public Vec3 Corner => Vec3.Of(axis => Breaks[axis][0]);

    /// <summary>The mesh's size, in units of the cell.</summary>
    public Vec3 Extent => Vec3.Of(axis => Breaks[axis][^1]) - Corner;

    /// <summary>The same mesh at the order that checks this one.</summary>
    public FiniteElementSettings AtCheckingOrder() => this with { Order = Order + OrderStep };

    /// <summary>The edges of the element that holds a point, in units of the cell.</summary>
    public Vec3 EdgesAt(Vec3 fractional) => Vec3.Of(axis => EdgeAt(axis, fractional[axis]));

    /// <summary>
    /// The faces along an axis, for atoms that have moved from their <see cref="Sites"/>. Each bare nucleus
    /// drags the face nearest to it, and the others stretch in between, so that the energy is a smooth
    /// function of the positions. If that would crush an element, the axis stays as it is.
    /// </summary>
    public ImmutableArray<double> BreaksFor(Crystal crystal, int axis)
    {
        ImmutableArray<double> faces = Breaks[axis];
        List<DraggedFace> dragged = DraggedFaces(crystal, axis);
        if (dragged.Count == 0)
            return faces;

        ImmutableArray<double> moved = [.. faces.Select(face => face + DisplacementAt(face, dragged))];
        bool IsUncrushed(int i) => moved[i] - moved[i - 1] > (faces[i] - faces[i - 1]) / GreatestCompression;
        return Enumerable.Range(1, faces.Length - 1).All(IsUncrushed) ? moved : faces;
    }

    /// <summary>Linear between the dragged faces, and constant beyond the outermost.</summary>
    private static double DisplacementAt(double position, List<DraggedFace> dragged)
    {
        int next = dragged.FindIndex(face => face.Position >= position);
        if (next == 0)
            return dragged[0].Displacement;
        if (next < 0)
            return dragged[^1].Displacement;

        DraggedFace below = dragged[next - 1];
        DraggedFace above = dragged[next];
        double share = (position - below.Position) / (above.Position - below.Position);
        return double.Lerp(below.Displacement, above.Displacement, share);
    }

    // A crystal's last node is its first, and a molecule's orbitals vanish at both.
    private int UnknownsAlong(int axis) => Elements[axis] * Order - (Isolated ? 1 : 0);

    private double EdgeAt(int axis, double coordinate)
    {
        ImmutableArray<double> faces = Breaks[axis];
        double wrapped = Isolated ? coordinate : coordinate - Math.Floor(coordinate - faces[0]);
        int next = Math.Clamp(faces.Count(face => face <= wrapped), 1, faces.Length - 1);
        return faces[next] - faces[next - 1];
    }

    /// <summary>
    /// The faces that nuclei drag, in ascending order, and in a crystal their images in the two neighbouring
    /// cells. A face that several nuclei share moves by their mean.
    /// </summary>
    private List<DraggedFace> DraggedFaces(Crystal crystal, int axis)
    {
        var displacementsByFace =
            from atom in crystal.Atoms.Zip(Sites, (now, site) => (now.Ion, now.Fractional, Site: site))
            where atom.Ion.IsAllElectron
            group atom.Fractional[axis] - atom.Site[axis] by NearestFace(axis, atom.Site[axis]);

        int[] images = Isolated ? [0] : [-1, 0, 1];
        List<DraggedFace> dragged = [];
        foreach (var displacements in displacementsByFace)
        {
            foreach (int image in images)
                dragged.Add(new DraggedFace(displacements.Key + image, displacements.Average()));
        }

        return [.. dragged.OrderBy(face => face.Position)];
    }

    private double NearestFace(int axis, double coordinate)
    {
        double DistanceTo(double face)
        {
            double separation = face - coordinate;
            return Math.Abs(Isolated ? separation : separation - Math.Round(separation));
        }

        return Breaks[axis].SkipLast(1).MinBy(DistanceTo);
    }

    private readonly record struct DraggedFace(double Position, double Displacement);
}
