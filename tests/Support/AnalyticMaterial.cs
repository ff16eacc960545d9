using Dft.Numerics.Mechanics;
using Dft.Numerics.UnitCell;

namespace Dft.Tests.Support;

/// <summary>A hexagonal material with magnesium's constants, in place of Kohn-Sham solves.</summary>
internal static class AnalyticMaterial
{
    public static ElementState State(Mat3 e, Mat3 prestress, double curvature)
    {
        const double C11 = 48.7, C12 = 20, C13 = 15.6, C33 = 51.1, C44 = 12.6;
        var stress = Mat3.FromComponents([
            C11 * e.A.X + C12 * e.B.Y + C13 * e.C.Z, C12 * e.A.X + C11 * e.B.Y + C13 * e.C.Z, C13 * (e.A.X + e.B.Y) + C33 * e.C.Z,
            2 * C44 * e.B.Z, 2 * C44 * e.A.Z, (C11 - C12) * e.A.Y]);
        return new(e, prestress + Models.GPa * stress + curvature * (e * e), [default, default]);
    }

    public static Elasticity Of(Mat3 prestress, double curvature = 0)
    {
        var problem = new ElementProblem(new(Models.HcpMg, Mat3.Identity, new(new(6, 6, 6), 2, Int3.One, 0.5, 1e-2, 9, true)));
        var solution = new ElementSolution(UnitCellSolver.Solve(problem.Cell with { Settings = problem.Cell.Settings with { Smearing = 0.02 } }) with { Stress = prestress }, [default, default], 0, 0, []);
        var farField = new FarField(problem, solution);
        return new(farField, farField.Probes().Select(strain => State(strain, prestress, curvature)));
    }
}
