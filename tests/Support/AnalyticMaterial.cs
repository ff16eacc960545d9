using Dft.Numerics.Mechanics;
using Dft.Numerics.UnitCell;

namespace Dft.Tests.Support;

/// <summary>A hexagonal material with magnesium's elastic constants, in place of Kohn-Sham solves.</summary>
internal static class AnalyticMaterial
{
    // In GPa.
    private const double C11 = 48.7;
    private const double C12 = 20;
    private const double C13 = 15.6;
    private const double C33 = 51.1;
    private const double C44 = 12.6;

    /// <summary>The two atoms of the basis never move inside the cell.</summary>
    private static readonly ImmutableArray<Vec3> NoShuffle = [default, default];

    /// <summary>The state at a strain E, whose stress is prestress + C : E + curvature · E².</summary>
    public static ElementState State(Mat3 strain, Mat3 prestress, double curvature)
    {
        Mat3 stress = prestress + Models.GPa * HookesStress(strain) + curvature * (strain * strain);
        return new ElementState(strain, stress, NoShuffle);
    }

    public static Elasticity Of(Mat3 prestress, double curvature = 0)
    {
        // A far field needs a solved cell. Only its symmetry matters here, so the solve is a rough one.
        var settings = new UnitCellSettings(
            Grid: new Int3(6, 6, 6),
            StencilOrder: 2,
            KMesh: Int3.One,
            Smearing: 0.5,
            Tolerance: 1e-2,
            MaxIterations: 9,
            UseSymmetry: true
        );
        var cell = new UnitCellProblem(Models.HcpMg, Mat3.Identity, settings);
        var solved = UnitCellSolver.Solve(cell with { Settings = settings with { Smearing = 0.02 } });
        var electrons = solved with { Stress = prestress };
        var solution = new ElementSolution(electrons, NoShuffle, 0, 0, []);

        var farField = new FarField(new ElementProblem(cell), solution);
        var probes = farField.Probes().Select(strain => State(strain, prestress, curvature));
        return new Elasticity(farField, probes);
    }

    /// <summary>C : E, in GPa.</summary>
    private static Mat3 HookesStress(Mat3 e)
    {
        double xx = C11 * e.A.X + C12 * e.B.Y + C13 * e.C.Z;
        double yy = C12 * e.A.X + C11 * e.B.Y + C13 * e.C.Z;
        double zz = C13 * (e.A.X + e.B.Y) + C33 * e.C.Z;
        double yz = 2 * C44 * e.B.Z;
        double xz = 2 * C44 * e.A.Z;
        double xy = (C11 - C12) * e.A.Y;
        return Mat3.FromComponents([xx, yy, zz, yz, xz, xy]);
    }
}
