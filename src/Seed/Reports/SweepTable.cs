using System.Text.Json.Nodes;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>The main results of a sweep, with a row for each run.</summary>
/// <param name="Sweep">What was varied.</param>
/// <param name="Quantities">The main result keys that any run has. The first is plotted.</param>
/// <param name="Runs">Each run's part of result.json.</param>
internal sealed record SweepTable(Sweep Sweep, string[] Quantities, JsonNode[] Runs)
{
    public static SweepTable Of(Job job, JsonObject result)
    {
        JsonNode[] runs = [.. result["runs"]!.AsArray().OfType<JsonNode>()];
        bool AnyRunHas(string key) => runs.Any(run => run[key] is not null);

        var mainKeys = job.Problems.SelectMany(problem => Presenter.For(problem).MainKeys).Distinct();
        return new SweepTable(job.Sweep, [.. mainKeys.Where(AnyRunHas)], runs);
    }

    /// <summary>A heading, and a row for each run with its quantities in a numeric format.</summary>
    public string[][] Rows(string format)
    {
        string[] heading = [.. Sweep.Keys, "converged", "specimenAtoms", .. Quantities];
        List<string[]> rows = [heading];
        foreach (var (run, point) in Runs.Zip(Sweep.Points))
        {
            var values = Quantities.Select(key => ((double?)run[key])?.ToString(format, null) ?? "");
            rows.Add([.. point.Values, $"{run["converged"]}", $"{run["atoms"]}", .. values]);
        }

        return [.. rows];
    }
}
