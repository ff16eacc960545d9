namespace Dft.Numerics.Problems.Dislocations;

/// <summary>
/// The slope of a dislocation's excess energy against ln R, where R is the cylinder's radius. In linear
/// elasticity the energy per length is E_core + K ln(R/b), so the slope is a check on the prelogarithm K.
/// </summary>
internal static class ExcessEnergySlope
{
    /// <summary>
    /// The least-squares slope. It is null unless every run is a converged dislocation and their radii
    /// differ.
    /// </summary>
    public static double? Fit(IEnumerable<Outcome> runs)
    {
        List<double> radii = [];
        List<double> energies = [];
        foreach (var run in runs)
        {
            if (run is not { Problem: DislocationProblem problem, Result: DislocationResult result })
                return null;

            radii.Add(problem.Radius);
            energies.Add(result.ExcessEnergy);
        }

        if (radii.Distinct().Count() < 2)
            return null;

        double[] logarithms = [.. radii.Select(radius => Math.Log(radius))];
        var (_, slope) = MathNet.Numerics.Fit.Line(logarithms, [.. energies]);
        return slope;
    }
}
