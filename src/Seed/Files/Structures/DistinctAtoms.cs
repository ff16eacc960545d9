using Dft.Numerics.Algebra;

namespace Dft.Seed.Files.Structures;

/// <summary>The atoms of a cell, each taken once. They are kept in bins, so that a new one is compared with its neighbours only.</summary>
internal sealed class DistinctAtoms(Mat3 cell)
{
    /// <summary>Atoms of one element that are nearer than this, in bohr, are one atom with rounded coordinates.</summary>
    public const double SameAtom = 0.1;

    private readonly Int3 counts = Int3.Of(axis => (int)Math.Clamp(1 / (SameAtom * cell.Dual[axis].Length), 1, 1000));
    private readonly Dictionary<int, List<int>> bins = [];
    private readonly List<(string Symbol, Vec3 Fractional)> atoms = [];

    public IReadOnlyList<(string Symbol, Vec3 Fractional)> All => atoms;

    public void Add(string symbol, Vec3 fractional)
    {
        var home = fractional.Times(counts).Floor();
        var near = Int3.Between(home - Int3.One, home + Int3.One).SelectMany(bin => bins.GetValueOrDefault(counts.IndexOf(bin)) ?? Enumerable.Empty<int>());
        if (near.Any(other => atoms[other].Symbol == symbol && ((atoms[other].Fractional - fractional).Remainder * cell).Length < SameAtom)) return;
        if (!bins.TryAdd(counts.IndexOf(home), [atoms.Count])) bins[counts.IndexOf(home)].Add(atoms.Count);
        atoms.Add((symbol, fractional));
    }
}
