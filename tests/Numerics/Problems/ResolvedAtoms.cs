using Dft.Numerics.Problems;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Numerics.Problems;

/// <summary>Compares the final atoms of two runs, one by one.</summary>
internal static class ResolvedAtoms
{
    public static void AssertSameForces(Outcome expected, Outcome actual, double tolerance) =>
        AssertSame(expected, actual, atom => atom.Force, tolerance);

    public static void AssertSamePositions(Outcome expected, Outcome actual, double tolerance) =>
        AssertSame(expected, actual, atom => atom.Position, tolerance);

    private static void AssertSame(
        Outcome expected,
        Outcome actual,
        Func<ResolvedAtom, Vec3> quantity,
        double tolerance
    )
    {
        var pairs = expected.History.ResolvedAtoms.Zip(actual.History.ResolvedAtoms);
        Assert.NotEmpty(pairs);
        Assert.All(pairs, pair => Near.Equal(quantity(pair.First), quantity(pair.Second), tolerance));
    }
}
