using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;
using Dft.Numerics.Mechanics;

namespace Dft.Seed.Jobs;

/// <summary>Reads [crystal], which gives a structure file, an explicit cell, or a named lattice.</summary>
internal static class CrystalReader
{
    /// <summary>In bohr.</summary>
    private const double LongestEdge = 500;

    /// <summary>A cell is flat if its volume is under this fraction of the product of its edges.</summary>
    private const double FlatCellFraction = 0.01;

    private const double LargestFractionalCoordinate = 100;

    /// <summary>Making a crystal symmetric gives a warning only if it moves something further.</summary>
    private const double NoticeableMoveInAngstrom = 5e-4;

    /// <summary>The lattice constant, in bohr, of a crystal that is built only to be rescaled.</summary>
    private const double PlaceholderLatticeConstant = 8;

    /// <summary>The crystal, and whether its lattice constants are only a guess, still to be found.</summary>
    public static (Crystal Crystal, bool Guessed) Read(JobTable table, PotentialCatalog potentials)
    {
        if (table.Has("file"))
        {
            return (ReadFromFile(table, potentials), Guessed: false);
        }

        StructureKeys.ForbidFrame(table);
        if (table.Has("cell"))
        {
            return (ReadExplicitCell(table, potentials), Guessed: false);
        }

        return ReadNamedLattice(table, potentials);
    }

    /// <summary>Files round their numbers, so a nearly symmetric crystal is made exactly so.</summary>
    private static Crystal ReadFromFile(JobTable table, PotentialCatalog potentials)
    {
        string[] conflictingKeys = ["lattice", "element", "a", "c", "unit", "cell", "fractional"];
        table.Forbid("cannot go with a file; remove one of them", conflictingKeys);
        string path = StructureKeys.FilePath(table);
        var structure = StructureKeys.ReadFile(table, isolated: false);
        CheckCell(structure.Cell, cause => table.Refusal("file", $"{path}: the cell {cause}"));

        var ions = structure.Atoms.Select(atom => potentials.For(atom.Symbol, table, "file"));
        var atoms = ions.Zip(structure.Atoms, (ion, atom) => new Atom(ion, atom.Fractional));
        var given = new Crystal(structure.Cell, [.. atoms]);
        CheckPositions(given, cause => table.Refusal("file", $"{path}: {cause}"));
        potentials.Warnings.AddRange(structure.Warnings);

        var symmetric = CrystalSymmetriser.Symmetrised(given);
        double move = LargestMove(given, symmetric) * Units.AngstromPerBohr;
        if (move > NoticeableMoveInAngstrom)
        {
            potentials.Warnings.Add(
                $"{path} is nearly symmetric, and was made so by moves of up to {move:0.0000} Å; "
                    + "to keep it as it is, give it as an explicit cell"
            );
        }

        return symmetric;
    }

    /// <summary>The largest change, in bohr, of an atom's position or of a component of the cell.</summary>
    private static double LargestMove(Crystal before, Crystal after)
    {
        double largest = (before.Cell - after.Cell).MaxAbs;
        foreach (var (original, moved) in before.Atoms.Zip(after.Atoms))
        {
            var move = (original.Fractional - moved.Fractional) * before.Cell;
            largest = Math.Max(largest, move.Length);
        }

        return largest;
    }

    private static Crystal ReadExplicitCell(JobTable table, PotentialCatalog potentials)
    {
        table.Forbid("cannot go with an explicit cell; remove one of them", "lattice", "element", "a", "c");
        double unit = StructureKeys.ReadUnit(table);
        if (table.Vectors("cell") is not [var a, var b, var c])
        {
            throw table.Refusal("cell", "needs three rows, one for each vector");
        }

        var cell = unit * new Mat3(a, b, c);
        CheckCell(cell, cause => table.Refusal("cell", cause));

        string[] species = table.Texts("species") ?? throw table.Missing("species", "[\"Mg\", \"Mg\"]");
        var positions = table.Vectors("fractional")
            ?? throw table.Missing("fractional", "[[0, 0, 0], [0.5, 0.5, 0.5]]");
        StructureKeys.CheckAtomCount(table, species.Length, "fractional", positions.Length);

        var ions = species.Select(name => potentials.For(name, table, "species"));
        var atoms = ions.Zip(positions, (ion, position) => new Atom(ion, position));
        var crystal = new Crystal(cell, [.. atoms]);
        CheckPositions(crystal, cause => table.Refusal("fractional", cause));
        return crystal;
    }

    private static (Crystal Crystal, bool Guessed) ReadNamedLattice(
        JobTable table,
        PotentialCatalog potentials
    )
    {
        table.Forbid("goes with an explicit cell; add cell, or remove it", "unit", "species", "fractional");
        string latticeName = table.Choice("lattice", "hcp", "fcc", "bcc", "diamond")
            ?? throw table.Missing("lattice", "\"hcp\"");
        var lattice = Enum.Parse<StandardLattice>(latticeName, ignoreCase: true);
        string element = table.Text("element") ?? throw table.Missing("element", "\"Mg\"");
        var ion = potentials.For(element, table, "element");

        double? a = table.Quantity("a", Units.Length, "2.5 bohr", "40 bohr");
        double? c = table.Quantity("c", Units.Length, "2.5 bohr", "60 bohr");
        if (lattice != StandardLattice.Hcp)
        {
            table.Forbid("a cubic lattice has only a; remove c", "c");
        }
        else if (a.HasValue != c.HasValue)
        {
            string missingKey = a is null ? "a" : "c";
            throw table.Refusal(missingKey, "is missing; give both a and c, or neither to have them found");
        }

        if (a is not null)
        {
            return (lattice.Build(ion, a.Value, c), Guessed: false);
        }

        if (ion.IsAllElectron)
        {
            throw table.Refusal(
                "a",
                "is missing; an all-electron crystal needs its lattice constants, "
                    + "so sweep domain.strain to find them"
            );
        }

        // A guess from the potential alone suits only simple metals, so a known size is better.
        var shape = lattice.Build(ion, PlaceholderLatticeConstant);
        var guess = potentials.IsStandard(ion)
            ? AtomicSizes.Guess(lattice, shape)
            : LatticeSearch.Guess(shape);
        return (guess, Guessed: true);
    }

    private static void CheckCell(Mat3 cell, Func<string, InputException> refusal)
    {
        var edges = cell.RowLengths;
        if (edges.MaxAbs > LongestEdge)
        {
            throw refusal($"has a vector longer than {LongestEdge} bohr; check the unit");
        }

        bool hasVolume = Math.Abs(cell.Determinant) > FlatCellFraction * edges.X * edges.Y * edges.Z;
        if (!hasVolume)
        {
            throw refusal("has no volume: its vectors lie in one plane, or nearly");
        }

        if (new Lattice(cell).ShortestLength < StructureKeys.ClosestApproach)
        {
            throw refusal($"repeats in less than {StructureKeys.ClosestApproach} bohr; check the unit");
        }
    }

    private static void CheckPositions(Crystal crystal, Func<string, InputException> refusal)
    {
        if (!crystal.Atoms.All(atom => atom.Fractional.MaxAbs <= LargestFractionalCoordinate))
        {
            throw refusal(
                $"a position is over {LargestFractionalCoordinate} cells away; "
                    + "fractional ones lie near 0 to 1"
            );
        }

        StructureKeys.CheckSeparation(crystal, refusal);
    }
}
