namespace Dft.Numerics.Crystals;

/// <summary>
/// Gives a crystal back the symmetry that rounded or slightly noisy numbers have taken from it. The space
/// group is found with loose tolerances, and then the atoms and the cell are averaged over it.
/// </summary>
internal static class CrystalSymmetriser
{
    /// <summary>
    /// How far an atom may be from its symmetric site, in bohr. It allows coordinates of three decimals.
    /// </summary>
    public const double SiteTolerance = 0.01;

    /// <summary>
    /// The search for symmetry costs the cube of the number of atoms, so a larger cell is left as it is.
    /// </summary>
    public const int MostAtoms = 128;

    /// <summary>How far the cell may be strained from its symmetric shape.</summary>
    private const double StrainTolerance = 3e-4;

    /// <summary>With a standard origin, every translation is a multiple of one over this.</summary>
    private const int Denominator = 24;

    private const int NewtonSteps = 3;

    public static Crystal Symmetrised(Crystal crystal)
    {
        if (crystal.Atoms.Length > MostAtoms)
            return crystal;

        var group = SpaceGroup.Of(crystal, SiteTolerance, StrainTolerance);
        return new Crystal(SymmetricCell(crystal.Cell, group), SymmetricAtoms(crystal, group));
    }

    /// <summary>Moves each atom to the mean of the images that the operations send to its site.</summary>
    private static ImmutableArray<Atom> SymmetricAtoms(
        Crystal crystal,
        ImmutableArray<SymmetryOperation> group
    )
    {
        int[][] permutations = [.. group.Select(operation => Permutation(crystal, operation))];
        var exactGroup = WithExactTranslations(crystal, group, permutations);

        var shifts = new Vec3[crystal.Atoms.Length];
        foreach (var (operation, permutation) in exactGroup.Zip(permutations))
        {
            for (int atom = 0; atom < permutation.Length; atom++)
            {
                int image = permutation[atom];
                shifts[image] += Mismatch(crystal, operation, atom, image) / exactGroup.Length;
            }
        }

        return [.. crystal.Atoms.Zip(shifts, (atom, shift) => new Atom(atom.Ion, atom.Fractional + shift))];
    }

    /// <summary>For each atom, the index of the atom that an operation carries it to.</summary>
    private static int[] Permutation(Crystal crystal, SymmetryOperation operation) =>
        [.. crystal.Atoms.Select(atom => SpaceGroup.ImageOf(crystal, atom, operation, SiteTolerance))];

    /// <summary>
    /// The fractional vector from an atom's image to where the operation really puts the atom.
    /// </summary>
    private static Vec3 Mismatch(Crystal crystal, SymmetryOperation operation, int atom, int image)
    {
        var moved = operation.Apply(crystal.Atoms[atom].Fractional);
        return (moved - crystal.Atoms[image].Fractional).Remainder;
    }

    /// <summary>
    /// The translations that fit the atoms best make an exact group. So do standard translations, which also
    /// keep the origin on the grid; they are preferred if every fitted one is close to a standard one.
    /// </summary>
    private static SymmetryOperation[] WithExactTranslations(
        Crystal crystal,
        ImmutableArray<SymmetryOperation> group,
        int[][] permutations
    )
    {
        var fitted = new SymmetryOperation[group.Length];
        for (int i = 0; i < fitted.Length; i++)
            fitted[i] = WithBestTranslation(crystal, group[i], permutations[i]);

        bool hasStandardOrigin = fitted.All(operation =>
            IsNearlyStandard(operation.Translation, crystal.Cell)
        );
        return hasStandardOrigin ? Array.ConvertAll(fitted, WithStandardTranslation) : fitted;
    }

    /// <summary>The operation with the translation that leaves no mismatch on average.</summary>
    private static SymmetryOperation WithBestTranslation(
        Crystal crystal,
        SymmetryOperation operation,
        int[] permutation
    )
    {
        Vec3 totalMismatch = default;
        for (int atom = 0; atom < permutation.Length; atom++)
            totalMismatch += Mismatch(crystal, operation, atom, permutation[atom]);

        var translation = operation.Translation - totalMismatch / crystal.Atoms.Length;
        return new SymmetryOperation(operation.Rotation, translation);
    }

    private static bool IsNearlyStandard(Vec3 translation, Mat3 cell)
    {
        var fromStandard = (Denominator * translation).Remainder / Denominator;
        return (fromStandard * cell).Length < SiteTolerance;
    }

    private static SymmetryOperation WithStandardTranslation(SymmetryOperation operation)
    {
        Vec3 numerators = (Denominator * operation.Translation).Round();
        return new SymmetryOperation(operation.Rotation, numerators / Denominator);
    }

    /// <summary>
    /// The nearest cell whose metric, the matrix of its vectors' products, has the symmetry.
    /// </summary>
    private static Mat3 SymmetricCell(Mat3 cell, ImmutableArray<SymmetryOperation> group)
    {
        var metric = cell * cell.Transpose;
        var images = group.Select(operation => metric.Transformed(operation.Rotation.Transpose));
        var symmetricMetric = Mat3.Sum(images) / group.Length;

        // Newton's iteration for the stretch of the cell that has this metric.
        var stretched = cell;
        for (int step = 0; step < NewtonSteps; step++)
            stretched = (stretched + symmetricMetric * stretched.Dual) / 2;
        return stretched;
    }
}
