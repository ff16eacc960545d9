using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics;

/// <summary>A periodic crystal and the model of its electrons, in hartree and bohr.</summary>
public sealed class Material
{
    private const double LargestComponent = 1000;

    private readonly Dictionary<string, Ion> ions = [];
    private readonly BuiltInPotential potential;

    /// <summary>Checks a crystal, and chooses nothing yet.</summary>
    /// <param name="cell">Three vectors of three components.</param>
    /// <param name="species">Each atom's chemical symbol.</param>
    /// <param name="fractional">Each atom's position, in units of the cell's vectors.</param>
    /// <param name="smearing">The Fermi-Dirac kT, from 0.0004 to 4; or zero, for the ground state.</param>
    /// <param name="potential">The potential of every element.</param>
    /// <param name="accuracy">Sets the grids, meshes and tolerances.</param>
    /// <exception cref="ArgumentException">
    /// These are no crystal, or the potential lacks an element.
    /// </exception>
    public Material(
        double[][] cell,
        string[] species,
        double[][] fractional,
        double smearing,
        BuiltInPotential potential = BuiltInPotential.EmptyCore,
        AccuracyLevel accuracy = AccuracyLevel.Normal
    )
    {
        this.potential = potential;
        var vectors = CellVectors(cell);
        if (species.Length is 0 or > Limits.CellAtoms || species.Length != fractional.Length)
        {
            throw new ArgumentException(
                $"From 1 to {Limits.CellAtoms} atoms are needed, each with a position.",
                nameof(species)
            );
        }

        if (smearing is not (0 or (>= 4e-4 and <= 4)))
            throw new ArgumentException("The smearing must be 0, or 0.0004 to 4 hartree.", nameof(smearing));

        var atoms = species.Zip(fractional, (symbol, position) => new Atom(IonOf(symbol), Vector(position)));
        var crystal = new Crystal(vectors, [.. atoms]);
        if (crystal.NearestNeighbourDistance < 1)
            throw new ArgumentException("Two atoms are under a bohr apart.", nameof(fractional));

        Model = new Model(crystal, smearing) { Accuracy = Accuracy.All[(int)accuracy] };
    }

    internal Model Model { get; }

    /// <summary>Solves the perfect crystal with k-points, on the caller's task scheduler.</summary>
    /// <exception cref="InvalidOperationException">It did not converge, or is beyond the method.</exception>
    public CellResult Solve()
    {
        var problem = new UnitCellProblem(Model.Crystal, Mat3.Identity, KPointRule.Settings(Model));
        var solution = UnitCellSolver.Solve(problem);
        if (solution.Converged)
            return new CellResult(solution);

        throw new InvalidOperationException(
            $"The residual was still {solution.Residual:0.0e0} hartree "
                + $"after {solution.Iterations} iterations."
        );
    }

    internal static Vec3 Vector(IReadOnlyList<double> components)
    {
        if (components is [var x, var y, var z] && new Vec3(x, y, z).MaxAbs <= LargestComponent)
            return new Vec3(x, y, z);

        throw new ArgumentException(
            $"A vector has three components, of at most {LargestComponent}.",
            nameof(components)
        );
    }

    /// <summary>
    /// An element's ion, which is the same object each time, since that is what makes a species.
    /// </summary>
    internal Ion IonOf(string symbol)
    {
        IEnumerable<string> covered = potential switch
        {
            BuiltInPotential.Standard => StandardTable.Symbols,
            BuiltInPotential.Gth => GthTable.Symbols,
            _ => EmptyCore.Symbols,
        };
        if (!covered.Contains(symbol))
        {
            throw new ArgumentException(
                $"This potential covers {string.Join(", ", covered)}, and not {symbol}.",
                nameof(symbol)
            );
        }

        lock (ions)
        {
            if (!ions.ContainsKey(symbol))
                ions[symbol] = NewIon(symbol);

            return ions[symbol];
        }
    }

    private Ion NewIon(string symbol) =>
        potential switch
        {
            BuiltInPotential.Standard => StandardTable.For(symbol, Functional.Lda).ToIon(),
            BuiltInPotential.Gth => GthTable.For(symbol),
            _ => EmptyCore.For(symbol),
        };

    private static Mat3 CellVectors(double[][] cell)
    {
        if (cell is not [var a, var b, var c])
            throw new ArgumentException("A cell has three vectors.", nameof(cell));

        var vectors = new Mat3(Vector(a), Vector(b), Vector(c));
        return Math.Abs(vectors.Determinant) > 1
            ? vectors
            : throw new ArgumentException("The cell has no volume; its unit is the bohr.", nameof(cell));
    }
}
