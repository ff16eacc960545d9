using System.Text.Json.Nodes;
using Dft.Numerics.Problems;
using Dft.Seed.Jobs;
using Dft.Seed.Reports;

namespace Dft.Seed.Exporting;

/// <summary>
/// The files that a job writes beside result.json. A run that did not converge gets only its report and its
/// trajectory.
/// </summary>
internal static class Exports
{
    public const string Report = "report.html";

    private const string Atoms = "atoms.xyz";
    private const string Trajectory = "trajectory.xyz";
    private const string Density = "density.cube";
    private const string Corrector = "corrector.cube";
    private const string Mesh = "mesh.vtu";
    private const string Spectra = "ldos.csv";
    private const string SweepRows = "sweep.csv";
    private const string SweepPlot = "sweep.svg";

    /// <summary>The name of every file that any job may write.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        Report,
        Atoms,
        Trajectory,
        Density,
        Corrector,
        Mesh,
        Spectra,
        .. Presenter.FileNames,
        SweepRows,
        SweepPlot,
    ];

    /// <summary>
    /// Each text is made only when it is asked for, so that the files can be made in parallel.
    /// </summary>
    public static IReadOnlyList<(string Name, Func<string> Text)> Of(
        Job job,
        ImmutableArray<Outcome> runs,
        JsonObject result
    )
    {
        List<(string Name, Func<string> Text)> files = [(Report, () => HtmlReport.Of(job, runs, result))];
        files.AddRange(job.IsSweep ? OfSweep(SweepTable.Of(job, result), runs) : OfRun(runs[0]));
        if (runs.Any(run => run.Spectra is not null))
            files.Add((Spectra, () => Csv.Of(RowsOfSpectra(runs))));

        return files;
    }

    private static IEnumerable<(string Name, Func<string> Text)> OfSweep(
        SweepTable table,
        ImmutableArray<Outcome> runs
    )
    {
        yield return (SweepRows, () => Csv.Of(table.Rows("R")));
        if (table.Quantities.Length > 0)
            yield return (SweepPlot, () => SweepChart.Svg(table, runs));

        if (runs[^1].Result is null)
            yield break;

        foreach (var drawing in Presenter.For(runs[^1]).DrawingsAfterSweep())
            yield return (drawing.FileName, drawing.Svg);
    }

    private static IEnumerable<(string Name, Func<string> Text)> OfRun(Outcome run)
    {
        var presenter = Presenter.For(run);
        if (!run.History.Trajectory.IsEmpty)
            yield return (Trajectory, () => XyzFile.Trajectory(presenter));

        if (run.Result is not { } result)
            yield break;

        yield return (Atoms, () => XyzFile.Final(presenter));
        if (result.Fields is { } fields)
        {
            bool hasCoreElectrons = fields.Atoms.Species.Any(ion => ion.IsAllElectron);
            string densityName = hasCoreElectrons ? "electron density" : "valence density";
            yield return (Density, () => CubeFile.Of(fields, fields.Density, densityName));

            const string correctorName = "density less the perfect crystal's";
            if (fields.Corrector is { } corrector)
                yield return (Corrector, () => CubeFile.Of(fields, corrector, correctorName));
        }

        if (result.Mesh is { } mesh)
            yield return (Mesh, () => VtuFile.Of(mesh));

        foreach (var drawing in presenter.Drawings())
            yield return (drawing.FileName, drawing.Svg);

        foreach (var table in presenter.Tables())
            yield return (table.FileName, () => Csv.Of(table.Rows));
    }

    /// <summary>The local densities of states, with runs and sites numbered from 1.</summary>
    private static IEnumerable<string[]> RowsOfSpectra(ImmutableArray<Outcome> runs)
    {
        yield return ["run", "site", "energyFromFermiLevelEv", "statesPerEv"];
        for (int run = 0; run < runs.Length; run++)
        {
            if (runs[run].Spectra is not { } spectra)
                continue;

            foreach (var (site, densities) in spectra.BySite.Index())
            {
                foreach (var (energy, density) in spectra.Energies.Zip(densities))
                {
                    double energyEv = energy * Units.EvPerHartree;
                    double statesPerEv = density / Units.EvPerHartree;
                    yield return [$"{run + 1}", $"{site + 1}", $"{energyEv:G7}", $"{statesPerEv:G7}"];
                }
            }
        }
    }
}
