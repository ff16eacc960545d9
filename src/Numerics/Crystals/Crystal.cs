using Dft.Numerics.Potentials;

namespace Dft.Numerics.Crystals;

/// <summary>An ion at a position given in units of its cell's vectors.</summary>
internal readonly record struct Atom(Ion Ion, Vec3 Fractional);

/// <summary>A periodic cell, one vector a row, and the atoms in it.</summary>
internal sealed record Crystal(Mat3 Cell, ImmutableArray<Atom> Atoms)
{
    public double Volume => Math.Abs(Cell.Determinant);

    public double Electrons => Atoms.Sum(atom => atom.Ion.Valence);

    public double MeanDensity => Electrons / Volume;

    public IEnumerable<Ion> Species => Atoms.Select(atom => atom.Ion).Distinct();

    public bool IsNonlocal => Atoms.Any(atom => atom.Ion.IsNonlocal);

    /// <summary>The shortest distance between two atoms, periodic images included.</summary>
    public double NearestNeighbourDistance
    {
        get
        {
            var lattice = new Lattice(Cell);
            return Atoms.SelectMany((a, i) => Atoms.Take(i).Select(b => lattice.Distance(a.Fractional - b.Fractional)))
                .Append(lattice.ShortestLength).Min();
        }
    }

    /// <summary>The crystal after every position x has become <c>x * deformation</c>.</summary>
    public Crystal Deformed(Mat3 deformation) => this with { Cell = Cell * deformation };

    /// <summary>The crystal with each atom moved by a Cartesian vector.</summary>
    public Crystal Displaced(IReadOnlyList<Vec3> displacements)
    {
        var inverse = Cell.Inverse;
        return this with { Atoms = [.. Atoms.Select((atom, i) => atom with { Fractional = atom.Fractional + displacements[i] * inverse })] };
    }
}
