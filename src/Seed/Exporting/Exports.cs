using System.Text.Json.Nodes;
using Dft.Numerics.Studies;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;

namespace Dft.Seed.Exporting;

/// <summary>The files that a run writes beside result.json. One that did not converge gets only its report and its trajectory.</summary>
internal static class Exports
{
    public const string Report = "report.html";

    public static IReadOnlyList<string> Names { get; } =
        [Report, "atoms.xyz", "trajectory.xyz", "density.cube", "corrector.cube", "mesh.vtu", "ldos.csv", "fault.csv", "fault.svg", "core.svg", "sweep.csv", "sweep.svg"];

    public static IReadOnlyList<(string Name, Func<string> Text)> Of(Job job, ImmutableArray<Findings> runs, JsonObject result) =>
        [(Report, () => HtmlReport.Of(job, runs, result)), .. job.IsSweep ? OfSweep(SweepTable.Of(job, result), runs) : OfRun(runs[0])];

    private static IEnumerable<(string, Func<string>)> OfSweep(SweepTable table, ImmutableArray<Findings> runs)
    {
        yield return ("sweep.csv", () => Csv.Of(table.Rows("R")));
        if (table.Quantities.Length > 0) yield return ("sweep.svg", () => Charts.Sweep(table, runs));
        if (runs[^1].Dislocation is { } line) yield return ("core.svg", () => Maps.Core(line, runs[^1].ResolvedAtoms));
        if (runs.Any(found => found.Spectra is not null)) yield return ("ldos.csv", () => Spectra(runs));
    }

    private static IEnumerable<(string, Func<string>)> OfRun(Findings found)
    {
        if (!found.Path.IsEmpty) yield return ("trajectory.xyz", () => XyzFile.Trajectory(found));
        if (found.Failure is not null) yield break;
        yield return ("atoms.xyz", () => XyzFile.Final(found));
        if (found.Fields is { } fields) yield return ("density.cube", () => CubeFile.Of(fields, fields.Density, found.Study.Species.Any(ion => ion.IsAllElectron) ? "electron density" : "valence density"));
        if (found.Fields is { Corrector: { } corrector } corrected) yield return ("corrector.cube", () => CubeFile.Of(corrected, corrector, "density less the perfect crystal's"));
        if (found.Mesh is { } mesh) yield return ("mesh.vtu", () => VtuFile.Of(mesh));
        if (found.Dislocation is { } line) yield return ("core.svg", () => Maps.Core(line, found.ResolvedAtoms));
        if (found.Spectra is not null) yield return ("ldos.csv", () => Spectra([found]));
        if (found.FaultCurve is not { } curve) yield break;
        yield return ("fault.svg", () => Charts.Fault(curve));
        yield return ("fault.csv", () => Csv.Of([
            ["fraction", "energyMjPerM2"], .. curve.Energies.Select(string[] (energy, step) => [$"{step / (curve.Energies.Length - 1.0)}", $"{energy * Units.MjPerM2PerAtomicUnit}"])]));
    }

    private static string Spectra(ImmutableArray<Findings> runs) => Csv.Of([
        ["run", "site", "energyFromFermiLevelEv", "statesPerEv"],
        .. from run in runs.Index()
           from site in (run.Item.Spectra?.BySite ?? []).Index()
           from point in run.Item.Spectra!.Energies.Zip(site.Item)
           select new[] { $"{run.Index + 1}", $"{site.Index + 1}", $"{point.First * Units.EvPerHartree:G7}", $"{point.Second / Units.EvPerHartree:G7}" }]);
}
