using Dft.Numerics.Algebra;

namespace Dft.Seed.Files.Structures;

/// <summary>
/// Collects the atoms of a cell, and takes each only once. The atoms are kept in bins, so a new one is
/// compared only with its neighbours, and the total time is linear in their number.
/// </summary>
internal sealed class DistinctAtoms(Mat3 cell)
{
    /// <summary>
    /// Two atoms of one element that are nearer than this, in bohr, are one atom with rounded coordinates.
    /// </summary>
    public const double SameAtomDistance = 0.1;

    private const int MostBinsPerAxis = 1000;

    private readonly Int3 binCounts = Int3.Of(axis => BinCount(cell, axis));

    /// <summary>The atoms in each bin that has any, by the bin's index.</summary>
    private readonly Dictionary<int, List<StructureAtom>> bins = [];

    private readonly List<StructureAtom> atoms = [];

    public IReadOnlyList<StructureAtom> All => atoms;

    /// <summary>Adds an atom, unless it or a periodic image of it is there already.</summary>
    public void Add(string symbol, Vec3 fractional)
    {
        var atom = new StructureAtom(symbol, fractional);
        var bin = fractional.Times(binCounts).Floor();
        if (HasCopyNear(atom, bin))
        {
            return;
        }

        int index = binCounts.IndexOf(bin);
        if (!bins.TryGetValue(index, out var members))
        {
            members = [];
            bins[index] = members;
        }

        members.Add(atom);
        atoms.Add(atom);
    }

    /// <summary>
    /// As many bins as leave each at least <see cref="SameAtomDistance"/> thick. The cell's thickness along
    /// an axis is the inverse length of its dual vector.
    /// </summary>
    private static int BinCount(Mat3 cell, int axis) =>
        (int)Math.Clamp(1 / (SameAtomDistance * cell.Dual[axis].Length), 1, MostBinsPerAxis);

    private bool HasCopyNear(StructureAtom atom, Int3 bin)
    {
        foreach (var neighbour in Int3.Between(bin - Int3.One, bin + Int3.One))
        {
            var members = bins.GetValueOrDefault(binCounts.IndexOf(neighbour));
            if (members is not null && members.Exists(other => AreSame(other, atom)))
            {
                return true;
            }
        }

        return false;
    }

    private bool AreSame(StructureAtom first, StructureAtom second)
    {
        var separation = (first.Fractional - second.Fractional).Remainder * cell;
        return first.Symbol == second.Symbol && separation.Length < SameAtomDistance;
    }
}
