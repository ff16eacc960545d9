using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Extended;
using Dft.Numerics.Grids;

namespace Dft.Tests.Numerics;

/// <summary>The elastic field of a dislocation, and where it puts the atoms. No electron is solved.</summary>
public class DislocationTests
{
    // The elastic constants of an isotropic body.
    private const double ShearModulus = 1.3;
    private const double PoissonRatio = 0.3;

    private static readonly Vec3 X = Mat3.Identity.A;
    private static readonly Vec3 Y = Mat3.Identity.B;
    private static readonly Vec3 Z = Mat3.Identity.C;

    [Fact]
    public void InAnIsotropicBodyTheFieldIsVolterras()
    {
        const double Edge = 2;
        const double Screw = 3;
        var burgers = new Vec3(Edge, 0, Screw);
        Vec3 Textbook(Vec3 position) => IsotropicDisplacement(position, Edge, Screw);

        var field = new VolterraField(IsotropicStress, glide: X, normal: Y, origin: default, burgers);

        double weightedSquare = Edge * Edge / (1 - PoissonRatio) + Screw * Screw;
        Assert.Equal(ShearModulus / (4 * Math.PI) * weightedSquare, field.Prelogarithm, 1e-12);

        Vec3[] positions = [new Vec3(3, 4, 0), new Vec3(-20, 1, 0), new Vec3(-7, -9, 0)];
        foreach (var position in positions)
        {
            // A displacement is defined only up to a constant, so each is measured from that at one point.
            var displacement = field.Displacement(position, position) - field.Displacement(X, X);
            Near.Equal(Textbook(position) - Textbook(X), displacement, 1e-12);

            var slopeAlongY = (Textbook(position + 1e-5 * Y) - Textbook(position - 1e-5 * Y)) / 2e-5;
            Near.Equal(slopeAlongY, field.Gradient(position).B, 1e-8);
        }
    }

    [Fact]
    public void TheMeshGivesAHexagonalScrewsLogarithm()
    {
        var screw = new MeshedScrew();
        double EnergyOutsideCore(double radius)
        {
            var mesh = screw.MeshOutTo(radius);
            var corrections = mesh.Equilibrate(new Vec3[screw.Resolved.Length]);
            double Share(Vec3 position) => screw.DistanceTo(position) > MeshedScrew.CoreRadius ? 1 : 0;
            return mesh.Energy(corrections, restingStress: default, Share);
        }

        // The energy per length grows as K ln R, where K = b² √(c₄₄ c₆₆) / 4π.
        double prelogarithm = 6.175 * 6.175 * Math.Sqrt(screw.C44 * screw.C66) / (4 * Math.PI);
        double growth = (EnergyOutsideCore(9000) - EnergyOutsideCore(300)) / Math.Log(30);

        Assert.Equal(1, screw.Field.Prelogarithm / prelogarithm, 1e-6);
        Assert.Equal(1, growth / prelogarithm, 0.005);
    }

    /// <summary>
    /// Antiplane shear obeys Laplace's equation, once z is stretched to z′ = z √(c₆₆/c₄₄). So if the core's
    /// atoms are moved along the line by the dipole field y/(y² + z′²), the mesh must continue that field.
    /// </summary>
    [Fact]
    public void TheMeshContinuesADipoleFieldOutsideAHexagonalScrewsCore()
    {
        var screw = new MeshedScrew();
        Vec3 Dipole(Vec3 position)
        {
            var arm = position - screw.Line.Centre;
            return arm.Y / (arm.Y * arm.Y + arm.Z * arm.Z * screw.C66 / screw.C44) * X;
        }

        var mesh = screw.MeshOutTo(1e5);
        var corePositions = screw.Resolved.Select(atom => PositionOf(screw.Block.Sites[atom], screw.Line));
        var map = mesh.Map(mesh.Equilibrate([.. corePositions.Select(Dipole)]));

        // The least-squares amplitude of the dipole field, in a ring far from the core.
        double overlap = 0;
        double norm = 0;
        foreach (var (node, displacement) in map.Nodes.Zip(map.Displacements))
        {
            if (screw.DistanceTo(node) is > 40 and < 100)
            {
                overlap += displacement.Dot(Dipole(node));
                norm += Dipole(node).LengthSquared;
            }
        }

        Assert.Equal(1, overlap / norm, 0.15);
    }

    /// <summary>Away from the core, every atom must have twelve neighbours, on the cut too.</summary>
    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 0)]
    [InlineData(2, 20)]
    public void TheLatticeClosesAcrossTheCut(int lineAlongB, double splitting)
    {
        const double BondLength = 6.17;
        var line = BasalLine(direction: new Vec3(1, lineAlongB, 0), splitting);
        var field = FieldOf(line);
        var sites = line.Rows(line.Centre, radius: 70);
        Vec3[] atoms = [.. sites.Select(site => PositionOf(site, line) + field.Displacement(site))];

        int Neighbours(Vec3 atom)
        {
            int count = 0;
            foreach (var other in atoms)
            {
                for (int image = -3; image <= 3; image++)
                {
                    double distance = (other - atom + image * line.Period).Length;
                    if (distance / BondLength is > 0.94 and < 1.06)
                        count++;
                }
            }

            return count;
        }

        var ring = atoms.Where(atom => line.ExtendedCore.Distance(atom) is > 35 and < 45);
        Assert.All(ring, atom => Assert.Equal(12, Neighbours(atom)));
    }

    /// <summary>
    /// Around the easy core, the three nearest rows keep their distance; around the hard one they would come
    /// to 0.94 of it.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void ABccScrewStartsInTheEasyCore(int sense)
    {
        const double LatticeConstant = 7;
        var screw = new Dislocation(
            Burgers: sense * new Vec3(0.5, 0.5, 0.5),
            Line: new Vec3(1, 1, 1),
            Plane: new Vec3(1, -1, 0),
            Position: null,
            Splitting: 0
        );
        var line = new DislocationLine(StandardLattice.Bcc.Build(Models.Mg, LatticeConstant), screw);

        // An atom's place along the line, in periods, once the screw has displaced it.
        double Height(Site site)
        {
            var position = PositionOf(site, line);
            var (x, y) = line.Project(position);
            double inPerfectCrystal = position.Dot(line.Period) / line.Period.LengthSquared;
            return inPerfectCrystal + sense * Math.Atan2(y, x) / (2 * Math.PI);
        }

        double[] heights = [.. line.Rows(line.Centre, radius: 0.48 * LatticeConstant).Select(Height)];

        Assert.Equal(3, heights.Length);
        foreach (double height in heights[1..])
            Assert.Equal(1.0 / 3, Math.Abs(Math.IEEERemainder(height - heights[0], 1)), 1e-6);
    }

    [Fact]
    public void TheExtendedCoreFollowsADislocationThatHasSplit()
    {
        var compact = BasalLine(direction: X, splitting: 0);
        var split = BasalLine(direction: X, splitting: 30);
        Site[] sites = [.. compact.Rows(compact.Centre, radius: 30)];

        // What the compact core grows to if its atoms are displaced as around some line; null if it stays.
        ExtendedCore? CoreFollowing(DislocationLine line)
        {
            Vec3[] displacements = [.. sites.Select(FieldOf(line).Displacement)];
            var bonds = CoreBond.Among(compact, sites, displacements);
            return CoreBond.Widened(compact.ExtendedCore, bonds, compact.Burgers, distance: 8);
        }

        Assert.Null(CoreFollowing(compact));
        var grown = CoreFollowing(split)!;
        Assert.All(split.Sources, partial => Assert.InRange(grown.Distance(partial.Position), 0, 3));
    }

    /// <summary>Hooke's law.</summary>
    private static Mat3 IsotropicStress(Mat3 gradient)
    {
        double dilatation = PoissonRatio / (1 - 2 * PoissonRatio) * gradient.Trace;
        return 2 * ShearModulus * (gradient.Symmetric + dilatation * Mat3.Identity);
    }

    /// <summary>
    /// The field of a line along z, with an edge component along x (Hirth and Lothe, Theory of Dislocations,
    /// chapter 3).
    /// </summary>
    private static Vec3 IsotropicDisplacement(Vec3 position, double edge, double screw)
    {
        double x = position.X;
        double y = position.Y;
        double radiusSquared = position.LengthSquared;
        double angle = Math.Atan2(y, x);

        double alongGlide = edge * (angle + x * y / (2 * (1 - PoissonRatio) * radiusSquared));
        double logarithm = (1 - 2 * PoissonRatio) * Math.Log(radiusSquared);
        double alongNormal = -edge * (logarithm + (x * x - y * y) / radiusSquared) / (4 * (1 - PoissonRatio));
        return new Vec3(alongGlide, alongNormal, screw * angle) / (2 * Math.PI);
    }

    /// <summary>A dislocation on magnesium's basal plane, whose Burgers vector is the cell's first.</summary>
    private static DislocationLine BasalLine(Vec3 direction, double splitting)
    {
        var dislocation = new Dislocation(Burgers: X, direction, Plane: Z, Position: null, splitting);
        return new DislocationLine(Models.HcpMg, dislocation);
    }

    private static ElasticDislocation FieldOf(DislocationLine line) =>
        new(Models.HcpMg, line, AnalyticMaterial.Of(default));

    /// <summary>The Cartesian position of a site of the line's cell, in the perfect crystal.</summary>
    private static Vec3 PositionOf(Site site, DislocationLine line) => site.In(line.Cell) * line.Cell.Cell;

    /// <summary>A basal screw with resolved atoms in its core, around which a mesh can be built.</summary>
    private sealed class MeshedScrew
    {
        public const double CoreRadius = 14;

        public MeshedScrew()
        {
            Field = FieldOf(Line);
            Block = new DefectBlock(
                Line.Cell,
                new Grid(Line.Cell.Cell, Mat3.Identity, 4 * Int3.One),
                repeat: new Int3(6, 6, 1),
                periodic: false,
                defects: [],
                Line.ExtendedCore,
                Field.Displacement
            );
            Resolved = Block.AtomsWithin(CoreRadius);
        }

        public DislocationLine Line { get; } = BasalLine(direction: X, splitting: 0);

        public ElasticDislocation Field { get; }

        public DefectBlock Block { get; }

        public ImmutableArray<int> Resolved { get; }

        public double C44 => Field.Elasticity.Constant(3, 3);

        public double C66 => Field.Elasticity.Constant(5, 5);

        public double DistanceTo(Vec3 position) => Line.ExtendedCore.Distance(position);

        public LineContinuum MeshOutTo(double radius) => new(Field, Block, Resolved, radius);
    }
}
