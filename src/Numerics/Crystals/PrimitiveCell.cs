namespace Dft.Numerics.Crystals;

/// <summary>Finds the smallest cell that repeats to give a crystal.</summary>
internal static class PrimitiveCell
{
    /// <summary>
    /// A translation whose coordinates are this close to whole numbers is a lattice vector.
    /// </summary>
    private const double TranslationTolerance = 1e-4;

    /// <summary>Atoms whose fractional coordinates are this close are the same atom.</summary>
    private const double SameAtomTolerance = 1e-3;

    /// <summary>
    /// The same crystal in its smallest cell, with an <see cref="LatticeReduction.ObtuseBasis"/>.
    /// </summary>
    /// <param name="crystal">The crystal, in any cell.</param>
    /// <param name="firstAtom">The index of the atom that is to come first, and to lie at the origin.</param>
    public static Crystal Of(Crystal crystal, int firstAtom)
    {
        var cell = LatticeReduction.ObtuseBasis(PrimitiveVectors(crystal));
        var toFractional = cell.Inverse;
        var first = crystal.Atoms[firstAtom];

        var atoms = new List<Atom>();
        foreach (var atom in crystal.Atoms.Prepend(first))
        {
            var cartesian = (atom.Fractional - first.Fractional) * crystal.Cell;
            var fractional = Crystal.WrapIntoCell(cartesian * toFractional);
            if (atoms.All(known => (known.Fractional - fractional).Remainder.MaxAbs > SameAtomTolerance))
                atoms.Add(new Atom(atom.Ion, fractional));
        }

        return new Crystal(cell, [.. atoms]);
    }

    /// <summary>A Cartesian basis for all the translations that map the crystal onto itself.</summary>
    private static Mat3 PrimitiveVectors(Crystal crystal)
    {
        // This basis is in units of the crystal's cell.
        var basis = Mat3.Identity;
        foreach (var operation in SpaceGroup.Of(crystal))
        {
            if (operation.Rotation == Mat3.Identity)
                basis = BasisIncluding(basis, operation.Translation);
        }

        // The old vectors are whole multiples of the new, so rounding removes the noise that the
        // translations have from the atoms' positions.
        var multiples = basis.Inverse.Round();
        return multiples.Inverse * crystal.Cell;
    }

    /// <summary>
    /// A basis for the lattice that a basis and one more translation generate, by Euclid's algorithm in three
    /// dimensions. What is left of the translation, after whole basis vectors are taken away, replaces one of
    /// those vectors, and the cell shrinks. The replaced vector is the next translation.
    /// </summary>
    private static Mat3 BasisIncluding(Mat3 basis, Vec3 translation)
    {
        var remainder = (translation * basis.Inverse).Remainder;
        while (remainder.MaxAbs > TranslationTolerance)
        {
            int axis = Enumerable.Range(0, 3).MaxBy(i => Math.Abs(remainder[i]));
            Vec3[] rows = [basis.A, basis.B, basis.C];
            var replaced = rows[axis];
            rows[axis] = remainder * basis;
            basis = new Mat3(rows[0], rows[1], rows[2]);
            remainder = (replaced * basis.Inverse).Remainder;
        }

        return basis;
    }
}
