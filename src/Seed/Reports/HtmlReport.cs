using System.Text;
using System.Text.Json.Nodes;
using Dft.Numerics.Problems;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>
/// report.html: one page with no script and no link to follow. Of a sweep, it shows the pictures and the
/// settings of the last run.
/// </summary>
internal static class HtmlReport
{
    public static string Of(Job job, ImmutableArray<Outcome> runs, JsonObject result)
    {
        string name = Path.GetFileName(job.Path);
        var page = new StringBuilder(Html.Head);
        page.Append(Html.Element("title", $"qcdft: {name}")).Append('\n');
        page.Append(Html.Element("h1", name)).Append('\n');
        if (result["failure"] is { } failure)
            page.Append(Html.Notice("failure", $"Not converged: {failure}"));

        foreach (var warning in result["warnings"]!.AsArray())
            page.Append(Html.Notice("warning", $"Warning: {warning}"));

        var last = Presenter.For(runs[^1]);
        var answer = job.IsSweep ? AnswerOfSweep(job, runs, result) : AnswerOfRun(job, last.Run);
        string subject = last.DefectsInWords is null ? "The electrons" : "The defect";
        string settingsHeading = job.IsSweep ? "Settings of the last run" : "Settings";
        page.Append(Html.Section("The answer", answer));
        page.Append(Html.Section(subject, ReportPictures.OfResult(last).Select(Html.Image)));
        page.Append(Html.Section("Convergence", ReportPictures.OfConvergence(runs).Select(Html.Image)));
        page.Append(
            Html.Section(settingsHeading, [Settings(job, last, result), Html.Element("pre", job.Text)])
        );
        page.Append(Html.Section("What to cite", [Html.List(Citations.For(job))]));
        return page.Append("</html>\n").ToString();
    }

    private static IEnumerable<string> AnswerOfRun(Job job, Outcome run)
    {
        bool latticeWasFound = job.Problem is CrystalProblem { FindLattice: true };
        return run.Result is null ? [] : [Html.LabelledValues(Summary.Of(run, latticeWasFound))];
    }

    private static IEnumerable<string> AnswerOfSweep(Job job, ImmutableArray<Outcome> runs, JsonObject result)
    {
        var table = SweepTable.Of(job, result);
        yield return Html.Table(table.Rows("G6"));
        yield return Html.LabelledValues(Summary.Slope(result));
        if (table.Quantities.Length > 0)
        {
            const string caption = "Each point is one converged run of the sweep.";
            yield return Html.Image(new Picture(SweepChart.Svg(table, runs), caption));
        }
    }

    private static string Settings(Job job, Presenter last, JsonObject result)
    {
        var rows = new SummaryRows();
        rows.Add("method", JobKeys.Methods[last.Run.Problem.Method]);
        foreach (var (key, value) in UsedSettings.Of(last).SelectMany(table => table.Value!.AsObject()))
            rows.Add(key, value is JsonArray list ? list.ToJsonString() : $"{value}");

        foreach (var potential in job.Potentials)
            rows.Add(
                $"potential for {potential.Ion.Symbol}",
                $"{potential.Source}, SHA-256 {potential.Sha256}"
            );

        rows.Add("wall time", Summary.Duration(TimeSpan.FromSeconds((double)result["wallSeconds"]!)));
        return Html.LabelledValues(rows.ToArray());
    }
}
