using Dft.Numerics.Potentials;

namespace Dft.Numerics.Crystals;

/// <summary>A periodic cell and the atoms in it.</summary>
/// <param name="Cell">The cell's three vectors, one in each row.</param>
/// <param name="Atoms">The atoms of one cell.</param>
internal sealed record Crystal(Mat3 Cell, ImmutableArray<Atom> Atoms)
{
    /// <summary>A fractional coordinate that is within this of a cell's face counts as on it.</summary>
    private const double FaceTolerance = 1e-6;

    public double Volume => Math.Abs(Cell.Determinant);

    /// <summary>The number of valence electrons in the neutral cell.</summary>
    public double Electrons => Atoms.Sum(atom => atom.Ion.Valence);

    /// <summary>The mean density of the valence electrons.</summary>
    public double MeanDensity => Electrons / Volume;

    public IEnumerable<Ion> Species => Atoms.Select(atom => atom.Ion).Distinct();

    /// <summary>Whether any atom's pseudopotential has projectors.</summary>
    public bool IsNonlocal => Atoms.Any(atom => atom.Ion.IsNonlocal);

    /// <summary>The shortest distance between two atoms, periodic images included.</summary>
    public double NearestNeighbourDistance
    {
        get
        {
            var lattice = new Lattice(Cell);
            double shortest = lattice.ShortestLength;
            for (int i = 0; i < Atoms.Length; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    double distance = lattice.Distance(Atoms[i].Fractional - Atoms[j].Fractional);
                    shortest = Math.Min(shortest, distance);
                }
            }

            return shortest;
        }
    }

    /// <summary>
    /// The periodic image of a fractional position whose coordinates lie from 0 to 1. A coordinate that
    /// rounding has left just short of 1 goes to 0.
    /// </summary>
    public static Vec3 WrapIntoCell(Vec3 fractional)
    {
        var margin = new Vec3(FaceTolerance, FaceTolerance, FaceTolerance);
        return fractional - (fractional + margin).Floor();
    }

    /// <summary>The crystal after every position x has become <c>x * deformation</c>.</summary>
    public Crystal Deformed(Mat3 deformation) => this with { Cell = Cell * deformation };

    /// <summary>The crystal with each atom moved by a Cartesian vector.</summary>
    public Crystal Displaced(IReadOnlyList<Vec3> displacements)
    {
        var toFractional = Cell.Inverse;
        var moved = new Atom[Atoms.Length];
        for (int i = 0; i < moved.Length; i++)
            moved[i] = new Atom(Atoms[i].Ion, Atoms[i].Fractional + displacements[i] * toFractional);
        return new Crystal(Cell, [.. moved]);
    }
}
