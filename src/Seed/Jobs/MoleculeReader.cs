using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;

namespace Dft.Seed.Jobs;

/// <summary>
/// Reads [molecule], which gives a structure file or Cartesian positions. The molecule is returned as a
/// <see cref="Crystal"/> with a large cubic cell. That cube only sets the unit of the fractional coordinates.
/// </summary>
internal static class MoleculeReader
{
    /// <summary>In bohr. It is a power of two, so dividing a position by it loses no bits.</summary>
    private const double CubeEdge = 1024;

    // How far an atom may be from the first atom, and from the origin, along any axis in bohr.
    private const double LargestExtent = 200;
    private const double LargestCoordinate = 1e4;

    public static Crystal Read(JobTable table, PotentialCatalog potentials)
    {
        bool hasFile = table.Has("file");
        var atoms = hasFile ? ReadFromFile(table, potentials) : ReadPositions(table, potentials);
        InputException Refusal(string cause) => table.Refusal(hasFile ? "file" : "positions", cause);

        CheckExtent(atoms, Refusal);
        var molecule = new Crystal(CubeEdge * Mat3.Identity, atoms);
        StructureKeys.CheckSeparation(molecule, Refusal);
        return molecule;
    }

    private static ImmutableArray<Atom> ReadFromFile(JobTable table, PotentialCatalog potentials)
    {
        table.Forbid("cannot go with a file; remove one of them", "unit", "positions");
        var structure = StructureKeys.ReadFile(table, isolated: true);
        potentials.Warnings.AddRange(structure.Warnings);

        List<Atom> atoms = [];
        foreach (var atom in structure.Atoms)
        {
            var ion = potentials.For(atom.Symbol, table, "file");
            var position = atom.Fractional * structure.Cell;
            atoms.Add(new Atom(ion, position / CubeEdge));
        }

        return [.. atoms];
    }

    private static ImmutableArray<Atom> ReadPositions(JobTable table, PotentialCatalog potentials)
    {
        StructureKeys.ForbidFrame(table);
        string[] species = table.Texts("species") ?? throw table.Missing("species", "[\"C\", \"O\"]");
        var positions = table.Vectors("positions")
            ?? throw table.Missing("positions", "[[0, 0, 0], [0, 0, 2.13]]");
        double unit = StructureKeys.ReadUnit(table);
        StructureKeys.CheckAtomCount(table, species.Length, "positions", positions.Length);

        double toFractional = unit / CubeEdge;
        var ions = species.Select(name => potentials.For(name, table, "species"));
        return [.. ions.Zip(positions, (ion, position) => new Atom(ion, toFractional * position))];
    }

    private static void CheckExtent(ImmutableArray<Atom> atoms, Func<string, InputException> refusal)
    {
        foreach (var atom in atoms)
        {
            double fromOrigin = atom.Fractional.MaxAbs * CubeEdge;
            double fromFirstAtom = (atom.Fractional - atoms[0].Fractional).MaxAbs * CubeEdge;
            if (fromOrigin > LargestCoordinate || fromFirstAtom > LargestExtent)
            {
                throw refusal(
                    $"the atoms are over {LargestExtent} bohr apart, "
                        + $"or {LargestCoordinate} bohr from the origin; check the unit"
                );
            }
        }
    }
}
