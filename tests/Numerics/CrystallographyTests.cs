using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Tests.Numerics;

/// <summary>The directions, planes and neighbour shells by which defects are placed in a crystal.</summary>
public class CrystallographyTests
{
    private static readonly Crystal Fcc = StandardLattice.Fcc.Build(Models.Al, 8);
    private static readonly Crystal Bcc = StandardLattice.Bcc.Build(Models.Mg, 7);

    [Fact]
    public void OrientedCellsHoldTheSameCrystal()
    {
        AssertOrientedCells(Fcc, direction: new Vec3(1, 1, 0), mostAtoms: 2);
        AssertOrientedCells(Fcc, direction: new Vec3(1, 1, 2), mostAtoms: 6);
        AssertOrientedCells(Fcc, direction: new Vec3(1, 2, 3), mostAtoms: 14);
        AssertOrientedCells(Bcc, direction: new Vec3(1, 1, 1), mostAtoms: 3);
        AssertOrientedCells(Models.HcpMg, direction: new Vec3(1, 0, 0), mostAtoms: 4);
    }

    [Fact]
    public void ThePartialOfAClosePackedPlaneIsShockleysAndKeepsThePacking()
    {
        AssertShockleyPartial(Fcc, normal: new Vec3(1, 1, 1), burgers: new Vec3(4, -4, 0));
        AssertShockleyPartial(Models.HcpMg, normal: new Vec3(0, 0, 1), burgers: new Vec3(6.175, 0, 0));
    }

    [Fact]
    public void NeighbourShellsAreThoseOfTheTextbooks()
    {
        static IEnumerable<int> AtomsInShells(Crystal crystal, int shells) =>
            NeighbourShell.Around(crystal, centre: default, shells).Select(shell => shell.Count);

        Assert.Equal([12, 6, 24, 12, 24, 8, 48], AtomsInShells(Fcc, shells: 7));
        Assert.Equal([6, 6, 6, 2], AtomsInShells(Models.HcpMg, shells: 4));

        var octahedron = Assert.Single(NeighbourShell.Around(Fcc, centre: new Vec3(0.5, 0, 0), count: 1));
        Assert.Equal(6, octahedron.Count);
        Assert.Equal(4.0, octahedron.Distance, precision: 9);
    }

    /// <summary>Checks the cell along a direction, and the cell on the plane across it.</summary>
    private static void AssertOrientedCells(Crystal crystal, Vec3 direction, int mostAtoms)
    {
        var cells = new OrientedCell(crystal);
        var cartesian = direction * crystal.Cell;
        var along = cells.Along(cells.Period(cartesian)!.Value);
        var across = cells.Across(cartesian)!;

        AssertSameCrystal(crystal, along);
        AssertSameCrystal(crystal, across);
        Assert.InRange(along.Atoms.Length, 1, mostAtoms);
    }

    private static void AssertSameCrystal(Crystal crystal, Crystal oriented)
    {
        Assert.Equal(crystal.MeanDensity, oriented.MeanDensity, 1e-12);
        Assert.Equal(crystal.NearestNeighbourDistance, oriented.NearestNeighbourDistance, 1e-9);
        foreach (var atom in oriented.Atoms)
        {
            var inOriginalCell = atom.Fractional * oriented.Cell * crystal.Cell.Inverse;
            Assert.NotNull(Site.At(crystal, inOriginalCell, tolerance: 1e-9));
        }
    }

    private static void AssertShockleyPartial(Crystal crystal, Vec3 normal, Vec3 burgers)
    {
        var plane = new SlipPlane(crystal, normal, point: null);

        var partial = plane.Partial(burgers);
        var faulted = plane.Slab(cells: 2, slip: partial);

        Assert.Equal(burgers.Length / Math.Sqrt(3), partial.Length, 1e-6);
        Assert.Equal(crystal.NearestNeighbourDistance, faulted.NearestNeighbourDistance, 1e-5);
    }
}
