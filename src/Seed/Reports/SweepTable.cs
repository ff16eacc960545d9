using System.Text.Json.Nodes;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>A sweep's runs, with the result keys that any of them has among the main ones. The first of those is what is plotted.</summary>
internal sealed record SweepTable(Sweep Sweep, string[] Quantities, JsonNode[] Runs)
{
    private static readonly string[] Main =
    [
        "bindingEnergyEv", "excessEnergyEvPerAngstrom", "coreEnergyEvPerAngstrom", "unstableFaultEnergyMjPerM2", "faultEnergyMjPerM2",
        "formationEnergyEv", "relaxationEnergyEv", "relaxationVolumeCubicAngstrom", "freeEnergyPerAtomEv",
    ];

    public static SweepTable Of(Job job, JsonObject result)
    {
        JsonNode[] runs = [.. result["runs"]!.AsArray().OfType<JsonNode>()];
        return new(job.Sweep, Array.FindAll(Main, key => runs.Any(run => run[key] is not null)), runs);
    }

    /// <summary>A heading, and a row for each run.</summary>
    public string[][] Rows(string format) => [
        [.. Sweep.Keys, "converged", "specimenAtoms", .. Quantities],
        .. Runs.Zip(Sweep.Points, string[] (run, point) => [.. point.Values, $"{run["converged"]}", $"{run["atoms"]}", .. Quantities.Select(key => ((double?)run[key])?.ToString(format, null) ?? "")])];
}
