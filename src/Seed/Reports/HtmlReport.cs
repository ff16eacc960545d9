using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Dft.Actors;
using Dft.Numerics.Studies;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>report.html: one page with no script and no link to follow. Every text goes through <see cref="Text"/>, and its policy forbids any request.</summary>
internal static class HtmlReport
{
    private const string Head = """
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
        <link rel="icon" href="data:,">
        <style>
          body { font: 16px/1.45 system-ui, sans-serif; color: #1b1b1b; background: white; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
          h2 { border-bottom: 1px solid #ccc; margin-top: 2rem }
          td, th { padding: .15rem 1.2rem .15rem 0; text-align: left; vertical-align: top; font-variant-numeric: tabular-nums }
          td + td { overflow-wrap: anywhere }
          figure { display: inline-block; vertical-align: top; margin: .5rem 1rem 1rem 0; width: min(100%, 31rem) }
          img { max-width: 100% }
          figcaption { color: #555; font-size: .9rem }
          pre { background: #f4f4f4; padding: 1rem; overflow-x: auto }
          .warning, .failure { padding: .6rem 1rem; border-left: .3rem solid #e69f00; background: #fdf4e0 }
          .failure { border-color: #b00020; background: #fde8eb; font-weight: bold }
        </style>

        """;

    public static string Of(Job job, ImmutableArray<Findings> runs, JsonObject result)
    {
        var (found, name) = (runs[^1], Path.GetFileName(job.Path));
        var sweep = job.IsSweep ? SweepTable.Of(job, result) : null;
        var settings = (sweep?.Runs[^1] ?? result)["settings"]!.AsObject().SelectMany(table => table.Value!.AsObject());
        return Head + $"<title>qcdft: {Text(name)}</title>\n<h1>{Text(name)}</h1>\n"
            + (result["failure"] is { } failure ? $"<p class=\"failure\">Not converged: {Text($"{failure}")}</p>\n" : "")
            + string.Concat(result["warnings"]!.AsArray().Select(warning => $"<p class=\"warning\">Warning: {Text($"{warning}")}</p>\n"))
            + Section("The answer", sweep is not null ? [Table(sweep.Rows("G6"), headed: true), Pairs(Summary.Slope(result)), sweep.Quantities.Length == 0 ? null : Picture(Charts.Sweep(sweep, runs), "The sweep.")]
                : found.Failure is null ? [Pairs(Summary.Of(found, job.Study.FindLattice))] : [])
            + Section(found.Study.IsPerfect ? "The electrons" : "The defect", found.Failure is null ? Pictures(found) : [])
            + Section("Convergence", [
                runs.All(run => run.Residuals.IsEmpty) ? null : Picture(Charts.Residuals(runs.SelectMany(run => run.Residuals)), "The potential's residual. It rises whenever the atoms move, or another calculation begins."),
                found.Path.IsEmpty ? null : Picture(Charts.Forces(found), "The largest force on a resolved atom.")])
            + Section(sweep is null ? "Settings" : "Settings of the last run", [
                Pairs([
                    ("method", JobKeys.Methods[found.Study.Method]), .. settings.Select(entry => (entry.Key, entry.Value is JsonArray list ? list.ToJsonString() : $"{entry.Value}")),
                    .. job.Potentials.Select(source => ($"potential for {source.Ion.Symbol}", $"{source.Source}, SHA-256 {source.Sha256}")),
                    ("wall time", Summary.Duration(TimeSpan.FromSeconds((double)result["wallSeconds"]!)))]),
                $"<pre>{Text(job.Text)}</pre>"])
            + Section("What to cite", [$"<ul>{string.Concat(Citations(job).Select(citation => $"<li>{Text(citation)}</li>"))}</ul>"]) + "</html>\n";
    }

    private static IEnumerable<string?> Pictures(Findings found)
    {
        if (found.Dislocation is { } core) yield return Picture(Maps.Core(core, found.ResolvedAtoms), "Differential displacements along b. An arrow that joins two atoms is b/2.");
        if (found.FaultCurve is { } curve) yield return Picture(Charts.Fault(curve), "The generalised stacking-fault curve.");
        if (found.Spectra is { } spectra) yield return Picture(Charts.Spectra(spectra), "Local densities of states, in one atom's volume around each site.");
        if (found.Fields is not { } fields) yield break;
        var view = Maps.Through(found, fields);
        yield return fields.Corrector is { } corrector ? Picture(view.Field(fields, corrector, signed: true), "The corrector: the density less the perfect crystal's, on a plane through the defect.")
            : Picture(view.Field(fields, fields.Density, signed: false), $"The {(fields.Atoms.Species.Any(ion => ion.IsAllElectron) ? "electron" : "valence")} density, on a plane through the first atom.");
        if (fields.Sampling is not null)
            yield return Picture(view.Sampling(fields, found.Mesh, found.ResolvedAtoms), $"Sampling points in blue{(found.Mesh is null ? " and" : ", the mesh in grey, and")} resolved atoms in orange.");
        if (found.Mesh is not { } mesh) yield break;
        yield return Picture(view.WholeMesh(mesh), $"The whole mesh in that plane. It has {mesh.Nodes.Length:N0} nodes and {mesh.Elements.Length:N0} elements in all.");
        var ((arrows, scale), what) = (view.Displacements(mesh), found.Dislocation is null ? "Displacements" : "Displacements beyond the elastic field,");
        yield return Picture(arrows, $"{what} in that plane, magnified {scale:N0} times.");
        yield return Picture(
            Charts.Displacements(mesh, view.Origin, arm => (found.Dislocation?.Line.ExtendedCore.Across(arm) ?? arm).Length), $"{what} of the nodes, by their distance. The surface is held.");
    }

    private static IEnumerable<string> Citations(Job job)
    {
        yield return $"The program: qcdft {Build.Version}.";
        yield return "The method: K. Bhattacharya, V. Gavini, M. Ortiz, M. Ponga and P. Suryanarayana, "
            + "Accurate approximations of density functional theory for large systems with applications to defects in crystalline solids.";
        yield return job.Study.Functional == Numerics.Energies.Functional.Pbe ? "The functional: J. P. Perdew, K. Burke and M. Ernzerhof, Phys. Rev. Lett. 77, 3865 (1996)."
            : "The functional: J. P. Perdew and Y. Wang, Phys. Rev. B 45, 13244 (1992).";
        foreach (var source in job.Potentials.Where(source => !source.Ion.IsAllElectron))
        {
            yield return $"The potential for {source.Ion.Symbol}: " + source.Source switch
            {
                "gth" => "C. Hartwigsen, S. Goedecker and J. Hutter, Phys. Rev. B 58, 3641 (1998).",
                "empty-core" => "the built-in model, which is meant for trying the program and not for publication.",
                var file => $"the authors of {Path.GetFileName(file)}.",
            };
        }
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Section(string heading, IEnumerable<string?> parts) => parts.OfType<string>().ToArray() is [_, ..] present ? $"<h2>{Text(heading)}</h2>\n{string.Join('\n', present)}\n" : "";

    private static string Picture(string svg, string caption) =>
        $"<figure><img alt=\"{Text(caption)}\" src=\"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg))}\"><figcaption>{Text(caption)}</figcaption></figure>";

    private static string Pairs(IEnumerable<(string Label, string? Value)> rows) => Table(rows.Where(row => row.Value is not null).Select(row => new[] { row.Label, row.Value! }), headed: false);

    /// <summary>A result key, which may wrap between its words.</summary>
    private static string Breakable(string key) => string.Concat(Text(key).Select(letter => char.IsAsciiLetterUpper(letter) ? $"<wbr>{letter}" : $"{letter}"));

    private static string Table(IEnumerable<string[]> rows, bool headed) =>
        $"<table>{string.Concat(rows.Select((row, i) => $"<tr>{string.Concat(row.Select(cell => headed && i == 0 ? $"<th>{Breakable(cell)}</th>" : $"<td>{Text(cell)}</td>"))}</tr>"))}</table>";
}
