namespace Dft.Numerics.Crystals;

internal static class PrimitiveCell
{
    /// <summary>The same crystal in its smallest cell, with an <see cref="Lattice.Obtuse"/> basis, and a chosen atom first and at the origin.</summary>
    public static Crystal Of(Crystal crystal, int firstAtom)
    {
        Vec3[] centrings = [.. SpaceGroup.Of(crystal).Where(operation => operation.Rotation == Mat3.Identity).Select(operation => operation.Translation)];
        var cell = Mat3.Identity;
        foreach (var centring in centrings)
        {
            // Euclid's algorithm in three dimensions: what is left of a translation replaces a basis vector, and the cell shrinks.
            for (var extra = centring; (extra * cell.Inverse).Remainder is var rest && rest.MaxAbs > 1e-4;)
            {
                int axis = Enumerable.Range(0, 3).MaxBy(i => Math.Abs(rest[i]));
                (extra, cell) = (cell[axis], new(axis == 0 ? rest * cell : cell.A, axis == 1 ? rest * cell : cell.B, axis == 2 ? rest * cell : cell.C));
            }
        }

        // The old vectors are whole multiples of the new, which removes the noise of the atoms' positions.
        var whole = cell.Inverse;
        cell = Lattice.Obtuse(new Mat3(whole.A.Round(), whole.B.Round(), whole.C.Round()).Inverse * crystal.Cell);
        var primitive = new Crystal(cell, []);
        foreach (var atom in crystal.Atoms.Prepend(crystal.Atoms[firstAtom]))
        {
            var position = (atom.Fractional - crystal.Atoms[firstAtom].Fractional) * crystal.Cell * cell.Inverse;
            var folded = atom with { Fractional = position - (position + 1e-6 * (Vec3)Int3.One).Floor() };
            if (primitive.Atoms.All(other => (other.Fractional - folded.Fractional).Remainder.MaxAbs > 1e-3)) primitive = primitive with { Atoms = primitive.Atoms.Add(folded) };
        }

        return primitive;
    }
}
