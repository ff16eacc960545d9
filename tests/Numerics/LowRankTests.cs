using System.Runtime.Intrinsics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.LowRank;
using Dft.Numerics.Quadrature;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Tests.Numerics;

/// <summary>The column kernel and the algebra of orbits, each against dense matrices.</summary>
public class LowRankTests
{
    private static readonly Int3 Cube = 8 * Int3.One;

    /// <summary>The points of a ball around the origin of the periodic <see cref="Cube"/>.</summary>
    private static readonly ImmutableArray<int> Ball = Within(Cube, radius: 3.7);

    /// <summary>
    /// The cube's rotations about its threefold axis, and their mirror images. They do not commute.
    /// </summary>
    private static readonly RegionSymmetry Trigonal = new(
        Cube,
        Ball,
        [
            .. SpaceGroup
                .Of(new Crystal(Mat3.Identity, [new Atom(Models.Mg, default)]))
                .Where(operation => operation.Apply(Int3.One) == Int3.One),
        ]
    );

    /// <summary>A box of infinite radius is the whole block, and so meets its own periodic images.</summary>
    [Theory]
    [InlineData(4, 4.2)]
    [InlineData(12, 5.5)]
    [InlineData(20, double.PositiveInfinity)]
    public void AColumnIsThePolynomialOfTheDenseHamiltonian(int stencilOrder, double boxRadius)
    {
        var crystal = Models.NonlocalAlloy;
        var grid = new Grid(crystal.Cell, Mat3.Identity, new Int3(8, 9, 10));
        var setup = new ColumnSetup(
            grid,
            stencilOrder,
            Within(grid.Counts, boxRadius),
            Within(grid.Counts, 2.5)
        );
        var potential = PotentialField.From(grid.Counts, Models.Noise(grid.Size, seed: 1)) with
        {
            Nonlocal = NonlocalPotential.Of(crystal, grid),
        };
        var bounds = new SpectralBounds(-3, 45);
        var function = new ChebyshevSeries(bounds, [.. Models.Noise(30, seed: 2)]);
        var vectors = Bundle.Noise(setup.Region.Length, seed: 3);

        Columns found = new ColumnKernel(setup, grid.Counts).Apply(function, potential, vectors);

        var select = Selection(setup.Region, setup.Box);
        var identity = Matrix<double>.Build.DenseIdentity(setup.Box.Length);
        var x = (DenseHamiltonian(setup, potential) - bounds.Centre * identity) / bounds.HalfWidth;
        var current = select.TransposeThisAndMultiply(Dense([vectors]));
        var previous = x * current;
        var expected = 0 * current;
        foreach (double coefficient in function.Coefficients)
        {
            expected += coefficient * current;
            (previous, current) = (current, 2 * x * current - previous);
        }

        Assert.Equal(bounds, found.Seen);
        Assert.InRange(Largest(Dense([found.Values]) - select * expected), 0, 2e-5);
    }

    [Theory]
    [InlineData(0.5, 30)]
    [InlineData(-1, 5)]
    public void BoundsThatMissTheSpectrumAreWidenedUntilTheyHoldIt(double low, double high)
    {
        var grid = new Grid(8 * Mat3.Identity, Mat3.Identity, Cube);
        var kernel = new ColumnKernel(
            new ColumnSetup(grid, 2, Within(Cube, double.PositiveInfinity), Ball),
            Cube
        );
        var free = PotentialField.From(Cube, new double[grid.Size]);
        var bounds = new SpectralBounds(low, high);
        for (int pass = 0; pass < SpectralBounds.MostWidenings; pass++)
        {
            var function = new ChebyshevSeries(bounds, [.. new double[200]]);
            bounds = bounds.WidenedFor([kernel.Apply(function, free, Bundle.Noise(Ball.Length, 1)).Seen]);
        }

        // On a grid of unit steps, the second-order stencil's levels run from 0 to 6.
        Assert.InRange(bounds.Low, Math.Min(low, -2 * SpectralBounds.Margin), 0);
        Assert.InRange(bounds.High, 6, Math.Max(high, 6.5));
    }

    [Fact]
    public void TheImagesOfABasisAreOrthonormalEvenIfItsVectorsAreNearlyDependent()
    {
        Bundle first = Bundle.Noise(Ball.Length, seed: 1);
        Bundle noise = Bundle.Noise(Ball.Length, seed: 2);
        var nearlyFirst = new Bundle([.. first.Values.Zip(noise.Values, (a, b) => a + 1e-3f * b)]);

        var basis = OrbitBasis.Spanning([first, nearlyFirst], Trigonal);

        var images = Images(basis.Vectors);
        var overlaps = images.TransposeThisAndMultiply(images);
        Assert.Equal(6, Trigonal.Order);
        Assert.InRange(Largest(overlaps - Matrix<double>.Build.DenseIdentity(overlaps.RowCount)), 0, 2e-3);
        Assert.InRange(
            Largest(images * images.TransposeThisAndMultiply(Dense([noise])) - Dense([noise])),
            0,
            5e-3
        );
    }

    /// <summary>
    /// The matrix projects on one basis, and is rebuilt from another that is tilted from it. Without the term
    /// r rᵀ the error would be second order in the tilt, and with it it is fourth.
    /// </summary>
    [Fact]
    public void AProjectorIsRebuiltToFourthOrderInWhatTheBasisLacks()
    {
        Bundle own = OrbitBasis.Spanning([Bundle.Noise(Ball.Length, seed: 1)], Trigonal).Vectors[0];
        var projector = Images([own]).TransposeAndMultiply(Images([own]));
        int[] points = [.. Enumerable.Range(0, Ball.Length)];

        double ErrorAt(float tilt)
        {
            var away = Bundle.Noise(Ball.Length, seed: 2);
            var tilted = new Bundle([.. own.Values.Zip(away.Values, (a, b) => a + tilt * b)]);
            var basis = OrbitBasis.Spanning([tilted], Trigonal).Vectors;
            var matrix = new LowRankMatrix(basis, [BundleOf(projector * Dense(basis))], Trigonal);
            return Fields.RootMeanSquare(
                Fields.Subtract(matrix.Diagonal(points), projector.Diagonal().ToArray())
            );
        }

        Assert.InRange(ErrorAt(0), 0, 1e-5);
        Assert.Equal(16, ErrorAt(0.06f) / ErrorAt(0.03f), 2.0);
    }

    private static ImmutableArray<int> Within(Int3 counts, double radius)
    {
        double Distance(int index) =>
            ((Vec3)counts.PointAt(index)).Over(counts).Remainder.Times(counts).Length;
        return [.. Enumerable.Range(0, (int)counts.Product).Where(index => Distance(index) < radius)];
    }

    private static Matrix<double> Dense(IReadOnlyList<Bundle> bundles) =>
        Matrix<double>.Build.Dense(bundles[0].Values.Length, Bundle.Lanes * bundles.Count, (point, j) =>
            bundles[j / Bundle.Lanes].Values[point][j % Bundle.Lanes]
        );

    private static Bundle BundleOf(Matrix<double> columns) =>
        new([.. columns.ToSingle().EnumerateRows().Select(row => Vector256.Create(row.ToArray()))]);

    private static Matrix<double> Images(IReadOnlyList<Bundle> bundles)
    {
        var vectors = Dense(bundles);
        var images = Trigonal.Images.Select(image =>
            Matrix<double>.Build.DenseOfRowVectors(image.Select(vectors.Row))
        );
        return images.Aggregate((left, right) => left.Append(right));
    }

    private static double Largest(Matrix<double> matrix) => matrix.Enumerate().Max(Math.Abs);

    /// <summary>The matrix that picks some points out of others.</summary>
    private static Matrix<double> Selection(IReadOnlyList<int> some, IReadOnlyList<int> all) =>
        Matrix<double>.Build.Dense(some.Count, all.Count, (row, column) => some[row] == all[column] ? 1 : 0);

    private static Matrix<double> DenseHamiltonian(ColumnSetup setup, PotentialField potential)
    {
        var (grid, counts) = (setup.CellGrid, potential.Counts);
        var hamiltonian = Matrix<double>.Build.DenseDiagonal(grid.Size, grid.Size, i => potential.Values[i]);
        foreach (var (offset, value) in new Stencil(grid, setup.StencilOrder).Arms())
        {
            for (int i = 0; i < grid.Size; i++)
            {
                hamiltonian[i, counts.IndexOf(counts.PointAt(i) + offset)] += value;
                hamiltonian[i, counts.IndexOf(counts.PointAt(i) - offset)] += value;
                hamiltonian[i, i] -= 2 * value;
            }
        }

        foreach (NonlocalAtom atom in potential.Nonlocal.Atoms)
        {
            var cloud = new ProjectorCloud(
                potential.Nonlocal.Species[atom.Species],
                grid.Steps,
                atom.Position
            );
            foreach (var (projector, energy) in cloud.Energies.Index())
            {
                var p = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(grid.Size);
                foreach (var (point, value) in cloud.Points.Zip(cloud.Values(projector)))
                    p[counts.IndexOf(point)] += value;

                hamiltonian += energy * p.OuterProduct(p);
            }
        }

        ImmutableArray<int> box = setup.Box;
        return Matrix<double>.Build.Dense(box.Length, box.Length, (i, j) => hamiltonian[box[i], box[j]]);
    }
}
