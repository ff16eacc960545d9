using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;
using Dft.Numerics.Mechanics;

namespace Dft.Seed.Jobs;

/// <summary>Reads [crystal]: a named lattice, or an explicit cell.</summary>
internal static class CrystalReader
{
    /// <summary>In bohr. Even H₂ is 1.4, so anything closer is a repeated atom or a wrong unit.</summary>
    private const double ClosestApproach = 1;

    private const double LongestEdge = 500;

    /// <summary>The crystal, and whether its size is only a guess.</summary>
    public static (Crystal Crystal, bool Guessed) Read(JobTable table, PotentialShelf shelf) => table.Has("cell") ? (Explicit(table, shelf), false) : Named(table, shelf);

    private static (Crystal, bool) Named(JobTable table, PotentialShelf shelf)
    {
        table.Forbid("goes with an explicit cell; add cell, or remove it", "unit", "species", "fractional");
        var lattice = Enum.Parse<StandardLattice>(table.Choice("lattice", "hcp", "fcc", "bcc", "diamond") ?? throw table.Missing("lattice", "\"hcp\""), ignoreCase: true);
        var ion = shelf.For(table.Text("element") ?? throw table.Missing("element", "\"Mg\""), table, "element");
        double? a = table.Quantity("a", Units.Length, "2.5 bohr", "40 bohr"), c = table.Quantity("c", Units.Length, "2.5 bohr", "60 bohr");
        if (lattice != StandardLattice.Hcp) table.Forbid("a cubic lattice has only a; remove c", "c");
        else if (a is null != c is null) throw table.Refusal(a is null ? "a" : "c", "is missing; give both a and c, or neither to have them found");
        return a is { } edge ? (lattice.Build(ion, edge, c), false) : (LatticeSearch.Guess(lattice.Build(ion, 8)), true);
    }

    private static Crystal Explicit(JobTable table, PotentialShelf shelf)
    {
        table.Forbid("cannot go with an explicit cell; remove one of them", "lattice", "element", "a", "c");
        string unitName = table.Text("unit") ?? throw table.Missing("unit", "\"bohr\"");
        double unit = Units.Length.SizeOf(unitName.Trim()) ?? throw table.Refusal("unit", $"\"{unitName}\" is not a unit of length; use \"bohr\", \"angstrom\" or \"nm\"");
        var cell = table.Vectors("cell") is [var a, var b, var c] ? unit * new Mat3(a, b, c) : throw table.Refusal("cell", "needs three rows, one for each vector");
        var edges = cell.RowLengths;
        if (edges.MaxAbs > LongestEdge) throw table.Refusal("cell", $"has a vector longer than {LongestEdge} bohr; check the unit");
        if (!(Math.Abs(cell.Determinant) > 0.01 * edges.X * edges.Y * edges.Z)) throw table.Refusal("cell", "has no volume: its vectors lie in one plane, or nearly");
        if (new Lattice(cell).ShortestLength < ClosestApproach) throw table.Refusal("cell", $"repeats in less than {ClosestApproach} bohr; check the unit");

        string[] species = table.Texts("species") ?? throw table.Missing("species", "[\"Mg\", \"Mg\"]");
        var positions = table.Vectors("fractional") ?? throw table.Missing("fractional", "[[0, 0, 0], [0.5, 0.5, 0.5]]");
        if (species.Length is 0 or > Limits.CellAtoms) throw table.Refusal("species", $"needs from 1 to {Limits.CellAtoms} atoms");
        if (species.Length != positions.Length) throw table.Refusal("fractional", $"has {positions.Length} rows for {species.Length} species; give one row for each");
        if (positions.Any(position => position.MaxAbs > 100)) throw table.Refusal("fractional", "must be in units of the cell's vectors, near 0 to 1");
        var crystal = new Crystal(cell, [.. species.Zip(positions, (name, position) => new Atom(shelf.For(name, table, "species"), position))]);
        return crystal.NearestNeighbourDistance is var nearest and < ClosestApproach
            ? throw table.Refusal("fractional", $"two atoms are {nearest:0.###} bohr apart; remove the repeated one, or check the unit") : crystal;
    }
}
