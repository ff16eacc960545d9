using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Dft.Numerics.Relaxations;

/// <summary>
/// Springs between neighbouring atoms, with a given bulk modulus. They only precondition a relaxation: they
/// choose its steps, and have no say in where it ends.
/// </summary>
internal sealed class SpringModel
{
    /// <summary>Springs reach this many nearest-neighbour distances.</summary>
    private const double Range = 1.5;

    /// <summary>A spring weakens as this power of its length.</summary>
    private const double Weakening = 8;

    /// <summary>A spring's stiffness across itself, which keeps open structures from folding.</summary>
    private const double Sideways = 0.03;

    /// <summary>
    /// A weak spring from each atom to its place, which makes a rigid translation solvable.
    /// </summary>
    private const double Tether = 0.01;

    private readonly Cholesky<double> stiffness;

    /// <param name="crystal">The atoms.</param>
    /// <param name="free">Those that may move. The others are held.</param>
    /// <param name="bulkModulus">B sets the spring constants k, by 9ΩB = ½ Σ k r² for each atom.</param>
    public SpringModel(Crystal crystal, IReadOnlyList<int> free, double bulkModulus)
    {
        var bonds = Bonds(crystal, free);
        double shortest = bonds.Min(bond => bond.Vector.Length);
        bonds.RemoveAll(bond => bond.Vector.Length > Range * shortest);

        double Strength(Vec3 vector) => Math.Pow(shortest / vector.Length, Weakening);
        double secondMoment = bonds.Sum(bond => Strength(bond.Vector) * bond.Vector.LengthSquared);
        double scale = 18 * bulkModulus * crystal.Volume / crystal.Atoms.Length * free.Count / secondMoment;

        var matrix = Matrix<double>.Build.DenseDiagonal(3 * free.Count, Tether * scale);
        var slotOf = free.Select((atom, slot) => (atom, slot)).ToDictionary();
        foreach (var (slot, neighbour, vector) in bonds)
        {
            var shape = vector.Outer(vector) / vector.LengthSquared + Sideways * Mat3.Identity;
            var spring = scale * Strength(vector) * shape;
            AddBlock(matrix, slot, slot, spring);
            if (slotOf.TryGetValue(neighbour, out int neighbourSlot))
                AddBlock(matrix, slot, neighbourSlot, -1 * spring);
        }

        stiffness = matrix.Cholesky();
    }

    /// <summary>Projects on the directions in which atoms may move.</summary>
    public Mat3 Freedom { get; init; } = Mat3.Identity;

    /// <summary>Whether the free atoms may not move as a whole.</summary>
    public bool KeepsCentre { get; init; }

    /// <summary>A periodic cell whose atoms may all move, as stiff as a simple metal.</summary>
    public static SpringModel Free(Crystal crystal)
    {
        int[] everyAtom = [.. Enumerable.Range(0, crystal.Atoms.Length)];
        return new SpringModel(crystal, everyAtom, ElectronGas.RoughBulkModulus(crystal.MeanDensity));
    }

    /// <summary>The displacements of the free atoms that would relieve these forces on them.</summary>
    public double[] Compliance(double[] forces)
    {
        var moves = Vec3.Unflatten(stiffness.Solve(Vector<double>.Build.Dense(forces)));
        if (KeepsCentre)
            moves = RigidMotion.WithoutDrift(moves);

        return Vec3.Flatten(moves.Select(move => move * Freedom));
    }

    /// <summary>From each free atom to every atom, or periodic image, within two atomic widths.</summary>
    private static List<Bond> Bonds(Crystal crystal, IReadOnlyList<int> free)
    {
        var lattice = new Lattice(crystal.Cell);
        double reach = 2 * Math.Cbrt(crystal.Volume / crystal.Atoms.Length);
        Int3[] images = [.. lattice.VectorsWithin(2 * reach)];
        List<Bond> bonds = [];
        for (int slot = 0; slot < free.Count; slot++)
        {
            var origin = crystal.Atoms[free[slot]].Fractional;
            for (int neighbour = 0; neighbour < crystal.Atoms.Length; neighbour++)
            {
                var nearest = lattice.NearestImage(crystal.Atoms[neighbour].Fractional - origin);
                foreach (var image in images)
                {
                    var vector = (nearest + image) * crystal.Cell;
                    if (vector.Length > 0 && vector.Length < reach)
                        bonds.Add(new Bond(slot, neighbour, vector));
                }
            }
        }

        return bonds;
    }

    private static void AddBlock(Matrix<double> matrix, int rowSlot, int columnSlot, Mat3 block)
    {
        for (int i = 0; i < 3; i++)
        {
            for (int j = 0; j < 3; j++)
                matrix[3 * rowSlot + i, 3 * columnSlot + j] += block[i][j];
        }
    }

    /// <param name="Slot">The free atom's place in the list of free atoms.</param>
    /// <param name="Neighbour">The other atom's index in the crystal.</param>
    /// <param name="Vector">From the one to the other.</param>
    private readonly record struct Bond(int Slot, int Neighbour, Vec3 Vector);
}
