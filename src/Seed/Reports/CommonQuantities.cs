using System.Text.Json.Nodes;
using Dft.Numerics.Bulk;
using Dft.Numerics.Problems;

namespace Dft.Seed.Reports;

/// <summary>
/// The quantities that several kinds of problem report, each as rows of the summary and as keys of
/// result.json. One that a run did not find adds nothing.
/// </summary>
internal static class CommonQuantities
{
    private const int VoigtComponents = 6;

    /// <summary>The elastic constants that the summary shows, by their Voigt indices from 1.</summary>
    private static readonly (int I, int J)[] MainConstants = [(1, 1), (1, 2), (1, 3), (3, 3), (4, 4), (6, 6)];

    /// <summary>A unit, followed by whether the energy in that unit is that of relaxed atoms.</summary>
    public static string WithRelaxation(string unit, Problem problem) =>
        $"{unit}, {(problem.Relax ? "relaxed" : "unrelaxed")}";

    public static void AddRelaxationEnergy(this SummaryRows rows, Outcome run)
    {
        double? energy = run.Result?.RelaxationEnergy * Units.EvPerHartree;
        rows.Add("relaxation energy", energy, $"eV in {run.History.RelaxationSteps} steps");
    }

    public static void AddRelaxationEnergy(this JsonObject json, Result result) =>
        json.Put("relaxationEnergyEv", result.RelaxationEnergy * Units.EvPerHartree);

    public static void AddFreeEnergy(this SummaryRows rows, double? perAtom) =>
        rows.Add("free energy", perAtom * Units.EvPerHartree, "eV/atom");

    public static void AddFreeEnergy(this JsonObject json, double? perAtom) =>
        json.Put("freeEnergyPerAtomEv", perAtom * Units.EvPerHartree);

    /// <summary>
    /// Adds the entropy S = -∂F/∂σ, and the estimate F + σS/2 of the energy at zero smearing.
    /// </summary>
    public static void AddEntropy(this SummaryRows rows, PerfectCrystal bulk, double smearing)
    {
        if (smearing == 0)
            return;

        var freeEnergy = bulk.FreeEnergyPerAtom;
        rows.Add("at zero smearing", freeEnergy.AtZeroSmearing(smearing) * Units.EvPerHartree, "eV/atom");
        rows.Add("entropy", -freeEnergy.Slope, "k_B/atom");
    }

    public static void AddEntropy(this JsonObject json, PerfectCrystal bulk, double smearing)
    {
        var freeEnergy = bulk.FreeEnergyPerAtom;
        json.Put("entropyPerAtomKb", -freeEnergy.Slope);
        json.Put("zeroSmearingEnergyPerAtomEv", freeEnergy.AtZeroSmearing(smearing) * Units.EvPerHartree);
    }

    public static void AddStress(this SummaryRows rows, PerfectCrystal bulk) =>
        rows.AddTensor("stress", Units.GPaPerAtomicUnit * bulk.Stress, "GPa");

    public static void AddStress(this JsonObject json, PerfectCrystal bulk) =>
        json.Put("stressGPa", Json.Components(Units.GPaPerAtomicUnit * bulk.Stress));

    public static void AddElasticConstants(this SummaryRows rows, Result result)
    {
        if (result.Elasticity is not { } elasticity)
            return;

        List<string> constants = [];
        foreach (var (i, j) in MainConstants)
            constants.Add($"c{i}{j} {elasticity.Constant(i - 1, j - 1) * Units.GPaPerAtomicUnit:F1}");

        rows.Add("elastic constants", $"{string.Join(", ", constants)} GPa");
    }

    public static void AddElasticConstants(this JsonObject json, Result result)
    {
        if (result.Elasticity is not { } elasticity)
            return;

        var constants = new JsonObject();
        for (int i = 0; i < VoigtComponents; i++)
        {
            for (int j = i; j < VoigtComponents; j++)
                constants[$"c{i + 1}{j + 1}"] = elasticity.Constant(i, j) * Units.GPaPerAtomicUnit;
        }

        json.Put("elasticGPa", constants);
    }
}
