using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;

namespace Dft.Seed.Jobs;

/// <summary>Reads [molecule]: Cartesian positions, or a structure file. They are held in a cube that is only a frame.</summary>
internal static class MoleculeReader
{
    /// <summary>The frame's edge, in bohr. It is a power of two, so that positions keep their bits.</summary>
    private const double Frame = 1024;

    private const double Widest = 200, Furthest = 1e4;

    public static Crystal Read(JobTable table, PotentialCatalog shelf)
    {
        var (atoms, key) = table.Has("file") ? (FromFile(table, shelf), "file") : (Explicit(table, shelf), "positions");
        if (atoms.Any(atom => atom.Fractional.MaxAbs * Frame > Furthest) || atoms.Any(atom => (atom.Fractional - atoms[0].Fractional).MaxAbs * Frame > Widest))
            throw table.Refusal(key, $"the atoms are over {Widest} bohr apart, or {Furthest} bohr from the origin; check the unit");
        return CrystalReader.Separated(new(Frame * Mat3.Identity, atoms), cause => table.Refusal(key, cause));
    }

    private static ImmutableArray<Atom> FromFile(JobTable table, PotentialCatalog shelf)
    {
        table.Forbid("cannot go with a file; remove one of them", "unit", "positions");
        var structure = CrystalReader.StructureIn(table, isolated: true).Structure;
        shelf.Warnings.AddRange(structure.Warnings);
        return [.. structure.Atoms.Select(atom => new Atom(shelf.For(atom.Symbol, table, "file"), atom.Fractional * structure.Cell / Frame))];
    }

    private static ImmutableArray<Atom> Explicit(JobTable table, PotentialCatalog shelf)
    {
        table.Forbid("goes with a file; add file, or remove it", "frame");
        string[] species = table.Texts("species") ?? throw table.Missing("species", "[\"C\", \"O\"]");
        var positions = table.Vectors("positions") ?? throw table.Missing("positions", "[[0, 0, 0], [0, 0, 2.13]]");
        double unit = CrystalReader.Unit(table);
        if (species.Length is 0 or > Limits.CellAtoms) throw table.Refusal("species", $"needs from 1 to {Limits.CellAtoms} atoms");
        if (species.Length != positions.Length) throw table.Refusal("positions", $"has {positions.Length} rows for {species.Length} species; give one row for each");
        return [.. species.Zip(positions, (name, position) => new Atom(shelf.For(name, table, "species"), unit / Frame * position))];
    }
}
