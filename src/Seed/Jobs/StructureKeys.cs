using Dft.Numerics;
using Dft.Numerics.Crystals;
using Dft.Seed.Files;
using Dft.Seed.Files.Structures;

namespace Dft.Seed.Jobs;

/// <summary>The keys and the checks that the tables [crystal] and [molecule] have in common.</summary>
internal static class StructureKeys
{
    /// <summary>
    /// The least distance between two atoms, in bohr. Even the bond of H₂ is 1.4, so anything closer is a
    /// repeated atom or a wrong unit.
    /// </summary>
    public const double ClosestApproach = 1;

    /// <summary>The path of the table's structure file, which the job gives from its own folder.</summary>
    public static string FilePath(JobTable table) =>
        Path.Combine(Path.GetDirectoryName(table.File) ?? "", table.Text("file")!);

    /// <summary>Reads the table's structure file, as its keys species and frame direct.</summary>
    public static Structure ReadFile(JobTable table, bool isolated)
    {
        string path = FilePath(table);
        string[]? species = table.Texts("species");
        long? frame = table.Count("frame", 1, int.MaxValue);
        try
        {
            return StructureFile.Read(TextFile.Read(path), species, frame, isolated);
        }
        catch (InputException refusal)
        {
            throw table.Refusal("file", refusal.Message);
        }
    }

    /// <summary>Refuses the key frame, in a table that names no file.</summary>
    public static void ForbidFrame(JobTable table) =>
        table.Forbid("goes with a file; add file, or remove it", "frame");

    /// <summary>The table's unit of length, in bohr.</summary>
    public static double ReadUnit(JobTable table)
    {
        string name = table.Text("unit") ?? throw table.Missing("unit", "\"bohr\"");
        if (Units.Length.SizeOf(name.Trim()) is { } size)
        {
            return size;
        }

        throw table.Refusal(
            "unit",
            $"\"{name}\" is not a unit of length; use \"bohr\", \"angstrom\" or \"nm\""
        );
    }

    /// <summary>Checks the number of species, and that the key of the positions has a row for each.</summary>
    public static void CheckAtomCount(JobTable table, int speciesCount, string positionsKey, int rowCount)
    {
        if (speciesCount is 0 or > Limits.CellAtoms)
        {
            throw table.Refusal("species", $"needs from 1 to {Limits.CellAtoms} atoms");
        }

        if (speciesCount != rowCount)
        {
            throw table.Refusal(
                positionsKey,
                $"has {rowCount} rows for {speciesCount} species; give one row for each"
            );
        }
    }

    /// <summary>Refuses atoms that are too close together.</summary>
    public static void CheckSeparation(Crystal crystal, Func<string, InputException> refusal)
    {
        double nearest = crystal.NearestNeighbourDistance;
        if (nearest < ClosestApproach)
        {
            throw refusal(
                $"two atoms are {nearest:0.###} bohr apart; remove the repeated one, or check the unit"
            );
        }
    }
}
