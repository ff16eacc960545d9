namespace Dft.Numerics.Crystals;

/// <summary>Gives a crystal back the symmetry that rounded or slightly noisy numbers have taken from it.</summary>
internal static class CrystalSymmetriser
{
    /// <summary>In bohr. It forgives coordinates of three decimals.</summary>
    public const double SiteTolerance = 0.01;

    /// <summary>The search for symmetry goes as the cube of the number of atoms, so a larger cell is left as it is.</summary>
    public const int MostAtoms = 128;

    private const double StrainTolerance = 3e-4;

    /// <summary>A standard origin makes every translation a multiple of one over this.</summary>
    private const int Denominator = 24;

    public static Crystal Symmetrised(Crystal crystal)
    {
        if (crystal.Atoms.Length > MostAtoms) return crystal;
        var group = SpaceGroup.Of(crystal, SiteTolerance, StrainTolerance);
        int[][] images = [.. group.Select(operation => crystal.Atoms.Select(atom => SpaceGroup.ImageOf(crystal, atom, operation, SiteTolerance)).ToArray())];
        Vec3 Miss(SymmetryOperation operation, int atom, int image) => (operation.Apply(crystal.Atoms[atom].Fractional) - crystal.Atoms[image].Fractional).Remainder;

        // Translations that fit best are an exact group. So are standard ones, which also keep the origin on the grid.
        SymmetryOperation[] fitted = [.. group.Select((operation, g) =>
            operation with { Translation = operation.Translation - Vec3.Sum(images[g].Select((image, atom) => Miss(operation, atom, image))) / crystal.Atoms.Length })];
        if (fitted.All(operation => ((Denominator * operation.Translation).Remainder / Denominator * crystal.Cell).Length < SiteTolerance))
            fitted = Array.ConvertAll(fitted, operation => operation with { Translation = (Vec3)(Denominator * operation.Translation).Round() / Denominator });
        var shifts = new Vec3[crystal.Atoms.Length];
        foreach (var (operation, map) in fitted.Zip(images))
            for (int atom = 0; atom < map.Length; atom++) shifts[map[atom]] += Miss(operation, atom, map[atom]) / fitted.Length;

        // The nearest cell whose metric has the symmetry, by Newton's iteration for a stretch.
        var metric = Mat3.Sum(group.Select(operation => (crystal.Cell * crystal.Cell.Transpose).Transformed(operation.Rotation.Transpose))) / group.Length;
        var cell = Enumerable.Range(0, 3).Aggregate(crystal.Cell, (near, _) => (near + metric * near.Dual) / 2);
        return new(cell, [.. crystal.Atoms.Select((atom, a) => atom with { Fractional = atom.Fractional + shifts[a] })]);
    }
}
