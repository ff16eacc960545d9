using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// Springs between neighbours, with a given bulk modulus. It only preconditions relaxations: it chooses their steps, and has
/// no say in where they end.
/// </summary>
internal sealed class SpringModel
{
    /// <summary>Springs reach this many nearest-neighbour distances, and weaken as the eighth power of their length.</summary>
    private const double Range = 1.5;

    /// <summary>A spring's stiffness across itself, which keeps open structures from folding.</summary>
    private const double Sideways = 0.03;

    private readonly Cholesky<double> stiffness;

    /// <param name="crystal">The atoms.</param>
    /// <param name="free">Those that may move; the others are held.</param>
    /// <param name="bulkModulus">Sets the springs' stiffness, by 9ΩB = ½ Σ k r².</param>
    public SpringModel(Crystal crystal, IReadOnlyList<int> free, double bulkModulus)
    {
        var lattice = new Lattice(crystal.Cell);
        double reach = 2 * Math.Cbrt(crystal.Volume / crystal.Atoms.Length);
        Int3[] images = [.. lattice.VectorsWithin(2 * reach)];
        var bonds = (from a in Enumerable.Range(0, free.Count)
                     from b in Enumerable.Range(0, crystal.Atoms.Length)
                     let nearest = lattice.NearestImage(crystal.Atoms[b].Fractional - crystal.Atoms[free[a]].Fractional)
                     from image in images
                     let vector = (nearest + image) * crystal.Cell
                     where vector.Length > 0 && vector.Length < reach
                     select (From: a, To: b, Vector: vector)).ToList();
        double shortest = bonds.Min(bond => bond.Vector.Length);
        bonds.RemoveAll(bond => bond.Vector.Length > Range * shortest);
        double Strength(Vec3 vector) => Math.Pow(shortest / vector.Length, 8);
        double scale = 18 * bulkModulus * crystal.Volume / crystal.Atoms.Length * free.Count / bonds.Sum(bond => Strength(bond.Vector) * bond.Vector.LengthSquared);

        // The small diagonal makes a rigid translation solvable.
        var matrix = Matrix<double>.Build.DenseDiagonal(3 * free.Count, 0.01 * scale);
        var slot = free.Select((atom, index) => (atom, index)).ToDictionary();
        foreach (var (from, to, vector) in bonds)
        {
            var spring = scale * Strength(vector) * (vector.Outer(vector) / vector.LengthSquared + Sideways * Mat3.Identity);
            foreach (var (i, j, _) in new Int3(3, 3, 1).Points())
            {
                matrix[3 * from + i, 3 * from + j] += spring[i][j];
                if (slot.TryGetValue(to, out int other)) matrix[3 * from + i, 3 * other + j] -= spring[i][j];
            }
        }

        stiffness = matrix.Cholesky();
    }

    /// <summary>Projects on the directions in which atoms may move.</summary>
    public Mat3 Freedom { get; init; } = Mat3.Identity;

    /// <summary>Whether the free atoms may not move as a whole.</summary>
    public bool KeepsCentre { get; init; }

    /// <summary>A periodic cell whose atoms may all move, as stiff as a simple metal.</summary>
    public static SpringModel Free(Crystal crystal) => new(crystal, [.. Enumerable.Range(0, crystal.Atoms.Length)], ElectronGas.RoughBulkModulus(crystal.MeanDensity));

    /// <summary>The displacements of the free atoms that would relieve these forces on them.</summary>
    public double[] Compliance(double[] forces)
    {
        var moves = Vec3.Unflatten(stiffness.Solve(Vector<double>.Build.Dense(forces)));
        return Vec3.Flatten((KeepsCentre ? Element.WithoutDrift(moves) : moves).Select(move => move * Freedom));
    }
}
