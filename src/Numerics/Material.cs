using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics;

/// <summary>The pseudopotentials that need no file. Both are for the LDA.</summary>
public enum BuiltInPotential
{
    /// <summary>A model potential for Mg and Al.</summary>
    EmptyCore,

    /// <summary>That of Hartwigsen, Goedecker and Hutter, for H to Ar.</summary>
    Gth,
}

/// <summary>How tightly the numerical settings are chosen.</summary>
public enum AccuracyLevel
{
    /// <summary>For a first look.</summary>
    Draft,

    /// <summary>Defect energies to about 10 meV.</summary>
    Normal,

    /// <summary>To check the others.</summary>
    Fine,
}

/// <summary>A periodic crystal and the model of its electrons, in hartree and bohr.</summary>
public sealed class Material
{
    private readonly Dictionary<string, Ion> ions = [];
    private readonly BuiltInPotential potential;

    /// <summary>Checks a crystal, and chooses nothing yet.</summary>
    /// <param name="cell">Three vectors of three components.</param>
    /// <param name="species">Each atom's chemical symbol.</param>
    /// <param name="fractional">Each atom's position, in units of the cell's vectors.</param>
    /// <param name="smearing">The Fermi-Dirac kT, from 0.0004 to 4.</param>
    /// <param name="potential">The potential of every element.</param>
    /// <param name="accuracy">Sets the grids, meshes and tolerances.</param>
    /// <exception cref="ArgumentException">These describe no crystal, or the potential lacks an element.</exception>
    public Material(
        double[][] cell, string[] species, double[][] fractional, double smearing, BuiltInPotential potential = BuiltInPotential.EmptyCore, AccuracyLevel accuracy = AccuracyLevel.Normal)
    {
        this.potential = potential;
        var vectors = cell is [var a, var b, var c] ? new Mat3(Vector(a), Vector(b), Vector(c)) : throw new ArgumentException("A cell has three vectors.", nameof(cell));
        if (!(Math.Abs(vectors.Determinant) > 1)) throw new ArgumentException("The cell has no volume; its unit is the bohr.", nameof(cell));
        if (species.Length is 0 or > Limits.CellAtoms || species.Length != fractional.Length)
            throw new ArgumentException($"From 1 to {Limits.CellAtoms} atoms are needed, each with a position.", nameof(species));
        if (smearing is not (>= 4e-4 and <= 4)) throw new ArgumentException("The smearing must be from 0.0004 to 4 hartree.", nameof(smearing));
        var crystal = new Crystal(vectors, [.. species.Zip(fractional, (symbol, position) => new Atom(IonOf(symbol), Vector(position)))]);
        if (crystal.NearestNeighbourDistance < 1) throw new ArgumentException("Two atoms are under a bohr apart.", nameof(fractional));
        Study = new() { Crystal = crystal, Smearing = smearing, Method = Method.Bloch, Accuracy = Accuracy.All[(int)accuracy] };
    }

    internal Study Study { get; }

    /// <summary>Solves the perfect crystal with k-points, on the caller's task scheduler.</summary>
    /// <exception cref="InvalidOperationException">It did not converge, or is beyond the method.</exception>
    public CellResult Solve()
    {
        var solution = UnitCellSolver.Solve(new(Study.Crystal, Mat3.Identity, new Rules(Study).Bloch()));
        return solution.Converged ? new(solution) : throw new InvalidOperationException($"The residual was still {solution.Residual:0.0e0} hartree after {solution.Iterations} iterations.");
    }

    internal static Vec3 Vector(IReadOnlyList<double> components) =>
        components is [var x, var y, var z] && new Vec3(x, y, z) is { MaxAbs: <= 1000 } vector ? vector : throw new ArgumentException("A vector has three components, of at most 1000.", nameof(components));

    internal Ion IonOf(string symbol)
    {
        var known = potential == BuiltInPotential.Gth ? GthTable.Symbols : EmptyCore.Symbols;
        if (!known.Contains(symbol)) throw new ArgumentException($"This potential covers {string.Join(", ", known)}, and not {symbol}.", nameof(symbol));
        lock (ions) return ions.TryGetValue(symbol, out var ion) ? ion : ions[symbol] = potential == BuiltInPotential.Gth ? GthTable.For(symbol) : EmptyCore.For(symbol);
    }
}
