namespace Dft.Numerics.Crystals;

/// <summary>Finds the operations that map a crystal onto itself, and averages over them.</summary>
internal static class SpaceGroup
{
    /// <summary>Atoms closer than this, in bohr, are on the same site.</summary>
    public const double SiteTolerance = 2e-5;

    /// <summary>Two images whose fractional coordinates are this close are the same point.</summary>
    private const double SameImageTolerance = 1e-6;

    /// <summary>Every operation of a crystal, up to lattice translations.</summary>
    /// <param name="crystal">The crystal.</param>
    /// <param name="siteTolerance">How far an operation may put an atom from another, in bohr.</param>
    /// <param name="strainTolerance">How much an operation may strain the lattice.</param>
    public static ImmutableArray<SymmetryOperation> Of(
        Crystal crystal,
        double siteTolerance = SiteTolerance,
        double strainTolerance = Lattice.Tolerance
    )
    {
        // An operation must carry the first atom to one of the same species, which fixes its translation.
        var first = crystal.Atoms[0];
        var group = new List<SymmetryOperation>();
        foreach (var rotation in PointGroupOfLattice(crystal.Cell, strainTolerance))
        {
            foreach (var target in crystal.Atoms)
            {
                if (target.Ion != first.Ion)
                    continue;

                var translation = (target.Fractional - first.Fractional * rotation).Remainder;
                var operation = new SymmetryOperation(rotation, translation);
                if (MapsOntoItself(crystal, operation, siteTolerance))
                    group.Add(operation);
            }
        }

        return [.. group];
    }

    /// <summary>The index of the atom that an operation carries an atom to, or −1 if there is none.</summary>
    public static int ImageOf(
        Crystal crystal,
        Atom atom,
        SymmetryOperation operation,
        double tolerance = SiteTolerance
    )
    {
        var moved = operation.Apply(atom.Fractional);
        for (int i = 0; i < crystal.Atoms.Length; i++)
        {
            var candidate = crystal.Atoms[i];
            if (candidate.Ion != atom.Ion)
                continue;

            var separation = (candidate.Fractional - moved).Remainder * crystal.Cell;
            if (separation.Length < tolerance)
                return i;
        }

        return -1;
    }

    /// <summary>
    /// The images of a fractional position under a group. Of those that differ by a lattice vector, only the
    /// first is kept.
    /// </summary>
    public static List<Vec3> Orbit(IEnumerable<SymmetryOperation> group, Vec3 position)
    {
        List<Vec3> images = [];
        foreach (var operation in group)
        {
            var image = operation.Apply(position);
            bool isKnown = images.Exists(known => (known - image).Remainder.MaxAbs < SameImageTolerance);
            if (!isKnown)
                images.Add(image);
        }

        return images;
    }

    /// <summary>The mean over a group of one Cartesian vector on each atom, such as the forces.</summary>
    public static Vec3[] Symmetrise(
        Crystal crystal,
        IReadOnlyList<SymmetryOperation> group,
        IReadOnlyList<Vec3> vectors
    )
    {
        var mean = new Vec3[vectors.Count];
        foreach (var operation in group)
        {
            var rotation = operation.Cartesian(crystal.Cell);
            for (int atom = 0; atom < mean.Length; atom++)
            {
                int image = ImageOf(crystal, crystal.Atoms[atom], operation);
                mean[image] += vectors[atom] * rotation / group.Count;
            }
        }

        return mean;
    }

    /// <summary>The mean over a group of a Cartesian tensor, such as the stress.</summary>
    public static Mat3 Symmetrise(Mat3 cell, IReadOnlyList<SymmetryOperation> group, Mat3 tensor)
    {
        var images = group.Select(operation => tensor.Transformed(operation.Cartesian(cell)));
        return Mat3.Sum(images) / group.Count;
    }

    private static bool MapsOntoItself(Crystal crystal, SymmetryOperation operation, double tolerance) =>
        crystal.Atoms.All(atom => ImageOf(crystal, atom, operation, tolerance) >= 0);

    /// <summary>
    /// The lattice's point group, in units of the cell's vectors. Its members are the ways to send a reduced
    /// basis to three lattice vectors with the same lengths and angles.
    /// </summary>
    private static IEnumerable<Mat3> PointGroupOfLattice(Mat3 cell, double tolerance)
    {
        var lattice = new Lattice(cell);
        var reduced = lattice.ReducedBasis;
        var toReduced = cell * reduced.Inverse;
        Int3[] imagesOfA = VectorsOfLength(lattice, reduced.A.Length, tolerance);
        Int3[] imagesOfB = VectorsOfLength(lattice, reduced.B.Length, tolerance);
        Int3[] imagesOfC = VectorsOfLength(lattice, reduced.C.Length, tolerance);
        return from a in imagesOfA
            from b in imagesOfB
            from c in imagesOfC
            let rotation = (toReduced * new Mat3(a, b, c)).Round()
            where new SymmetryOperation(rotation, default).IsIsometryOf(cell, tolerance)
            select rotation;
    }

    private static Int3[] VectorsOfLength(Lattice lattice, double length, double tolerance)
    {
        double shortest = length * (1 - tolerance);
        double longest = length * (1 + tolerance);
        return [.. lattice.VectorsWithin(longest).Where(vector => lattice.Length(vector) > shortest)];
    }
}
