namespace Dft.Numerics.Crystals;

/// <summary>Finds the operations that map a crystal onto itself, and averages over them.</summary>
internal static class SpaceGroup
{
    /// <summary>Atoms closer than this, in bohr, are on the same site.</summary>
    public const double SiteTolerance = 2e-5;

    /// <summary>Every operation, up to lattice translations.</summary>
    public static ImmutableArray<SymmetryOperation> Of(Crystal crystal, double siteTolerance = SiteTolerance, double strainTolerance = Lattice.Tolerance)
    {
        var first = crystal.Atoms[0];
        return [.. from rotation in Rotations(crystal.Cell, strainTolerance)
                   from target in crystal.Atoms
                   where target.Ion == first.Ion
                   let operation = new SymmetryOperation(rotation, (target.Fractional - first.Fractional * rotation).Remainder)
                   where crystal.Atoms.All(atom => ImageOf(crystal, atom, operation, siteTolerance) >= 0)
                   select operation];
    }

    /// <summary>The index of the atom that an operation carries an atom to, or −1.</summary>
    public static int ImageOf(Crystal crystal, Atom atom, SymmetryOperation operation, double tolerance = SiteTolerance)
    {
        var moved = operation.Apply(atom.Fractional);
        for (int i = 0; i < crystal.Atoms.Length; i++)
        {
            if (crystal.Atoms[i].Ion == atom.Ion && ((crystal.Atoms[i].Fractional - moved).Remainder * crystal.Cell).Length < tolerance)
                return i;
        }

        return -1;
    }

    /// <summary>The images of a position that no lattice vector joins.</summary>
    public static List<Vec3> Orbit(IEnumerable<SymmetryOperation> group, Vec3 position)
    {
        List<Vec3> images = [];
        foreach (var image in group.Select(operation => operation.Apply(position)))
        {
            if (!images.Exists(known => (known - image).Remainder.MaxAbs < 1e-6)) images.Add(image);
        }

        return images;
    }

    /// <summary>The symmetric part of one Cartesian vector on each atom.</summary>
    public static Vec3[] Symmetrise(Crystal crystal, IReadOnlyList<SymmetryOperation> group, IReadOnlyList<Vec3> vectors)
    {
        var mean = new Vec3[vectors.Count];
        foreach (var operation in group)
        {
            var rotation = operation.Cartesian(crystal.Cell);
            for (int i = 0; i < mean.Length; i++) mean[ImageOf(crystal, crystal.Atoms[i], operation)] += vectors[i] * rotation / group.Count;
        }

        return mean;
    }

    public static Mat3 Symmetrise(Mat3 cell, IReadOnlyList<SymmetryOperation> group, Mat3 tensor) =>
        Mat3.Sum(group.Select(operation => tensor.Transformed(operation.Cartesian(cell)))) / group.Count;

    /// <summary>The lattice's point group: each way to send a reduced basis to lattice vectors with the same lengths and angles.</summary>
    private static IEnumerable<Mat3> Rotations(Mat3 cell, double tolerance)
    {
        var lattice = new Lattice(cell);
        var reduced = lattice.ReducedBasis;
        Int3[] AsLongAs(Vec3 vector) =>
            [.. lattice.VectorsWithin(vector.Length * (1 + tolerance)).Where(n => lattice.Length(n) > vector.Length * (1 - tolerance))];
        var (first, second, third) = (AsLongAs(reduced.A), AsLongAs(reduced.B), AsLongAs(reduced.C));
        return from a in first
               from b in second
               from c in third
               let exact = cell * reduced.Inverse * new Mat3(a, b, c)
               let rotation = new Mat3(exact.A.Round(), exact.B.Round(), exact.C.Round())
               where new SymmetryOperation(rotation, default).IsIsometryOf(cell, tolerance)
               select rotation;
    }
}
