using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dft.Actors;
using Dft.Actors.Hosting;
using Dft.Numerics.Problems;
using Dft.Numerics.Workflows;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>result.json. Its keys are public: a later release may add to them, and changes none.</summary>
internal static class ResultFile
{
    public const string Name = "result.json";
    public const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Style = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static byte[] Serialise(JsonNode result) =>
        Encoding.UTF8.GetBytes(result.ToJsonString(Style) + "\n");

    public static JsonObject Of(Job job, JobOutcome outcome, TimeSpan wall)
    {
        var runs = outcome.Runs;
        var warnings = job.Warnings.Concat(runs.SelectMany(run => run.History.Warnings)).Distinct();
        var json = new JsonObject { ["formatVersion"] = FormatVersion };
        AddStatus(json, FirstFailure(job, runs), warnings, job.Problem.Method);
        json["wallSeconds"] = Math.Round(wall.TotalSeconds, 3);
        if (job.IsSweep)
            AddSweep(json, job.Sweep, runs);
        else
            AddRun(json, runs[0]);

        if (outcome.Kernel is { } kernel)
        {
            json["kernel"] = new JsonObject
            {
                ["vectorBits"] = kernel.VectorBits,
                ["nanosecondsPerPointStep"] = kernel.NanosecondsPerPointStep,
            };
        }

        AddProvenance(json, job);
        return json;
    }

    /// <summary>
    /// A run's part of a sweep's result. A checkpoint keeps this of a run that has finished.
    /// </summary>
    public static string Archive(Outcome run)
    {
        var json = new JsonObject();
        AddStatus(json, run.Failure, run.History.Warnings, run.Problem.Method);
        AddRun(json, run);
        return json.ToJsonString();
    }

    /// <summary>
    /// The fingerprint of the job that wrote a file, or null if it is no result of qcdft's.
    /// </summary>
    public static IReadOnlyDictionary<string, string>? FingerprintIn(string path)
    {
        try
        {
            var json = JsonNode.Parse(File.ReadAllText(path)) as JsonObject;
            return json?["fingerprint"].Deserialize<Dictionary<string, string>>();
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string? FirstFailure(Job job, ImmutableArray<Outcome> runs)
    {
        foreach (var (index, run) in runs.Index())
        {
            if (run.Failure is { } failure)
                return job.IsSweep ? $"with {job.Sweep.Describe(index)}: {failure}" : failure;
        }

        return null;
    }

    private static void AddStatus(
        JsonObject json,
        string? failure,
        IEnumerable<string> warnings,
        Method method
    )
    {
        json.Put("converged", failure is null);
        json.Put("failure", failure);
        json.Put("warnings", Json.List(warnings, warning => warning));
        json.Put("method", JobKeys.Methods[method]);
    }

    private static void AddSweep(JsonObject json, Sweep sweep, ImmutableArray<Outcome> runs)
    {
        var described = Json.List(runs.Index(), run => RunOfSweep(sweep, run.Index, run.Item));
        json["atoms"] = described.Max(run => (long)run!["atoms"]!);
        Presenter.For(runs[0]).AddSweepResults(json, sweep, runs);
        json["scfIterations"] = runs.Sum(run => run.History.ScfIterations);
        json["relaxationSteps"] = runs.Sum(run => run.History.RelaxationSteps);
        json["resolvedAtoms"] = new JsonArray();
        json["runs"] = described;
    }

    private static JsonObject RunOfSweep(Sweep sweep, int index, Outcome run)
    {
        var swept = new JsonObject();
        foreach (var (key, value) in sweep.Keys.Zip(sweep.Points[index].Values))
            swept.Put(key, value);

        var json = JsonNode.Parse(run.Archived ?? Archive(run))!.AsObject();
        json.Insert(0, "swept", swept);
        return json;
    }

    /// <summary>
    /// A run that did not converge has no energies, so no script can mistake them for results.
    /// </summary>
    private static void AddRun(JsonObject json, Outcome run)
    {
        var presenter = Presenter.For(run);
        json.Put("atoms", presenter.Atoms);
        if (run.Result is { Bulk: var bulk })
        {
            presenter.AddResults(json);
            if (presenter.UnitCell is not null)
                json.Put("bulkFreeEnergyPerAtomEv", bulk.FreeEnergyPerAtom.Value * Units.EvPerHartree);

            json.Put("fermiLevelEv", bulk.FermiLevel * Units.EvPerHartree);
        }

        var history = run.History;
        json.Put("scfIterations", history.ScfIterations);
        json.Put("relaxationSteps", history.RelaxationSteps);
        if (history.Discretisation is SampledDiscretisation { Counts: var counts })
        {
            json.Put("samplingPoints", counts.SamplingPoints);
            json.Put("distinctSamplingPoints", counts.DistinctSamplingPoints);
            json.Put("fineGridPoints", counts.FineGridPoints);
        }

        json.Put("representativeAtoms", presenter.RepresentativeAtoms);
        if (presenter.UnitCell is { } cell)
            json.Put("cellAngstrom", Json.Rows(Units.AngstromPerBohr * cell));

        json.Put("settings", UsedSettings.Of(presenter));
        json.Put("resolvedAtoms", Json.List(history.ResolvedAtoms, Describe));
    }

    private static JsonObject Describe(ResolvedAtom atom) =>
        new()
        {
            ["element"] = atom.Ion.Symbol,
            ["positionAngstrom"] = Json.Vector(Units.AngstromPerBohr * atom.Position),
            ["forceEvPerAngstrom"] = Json.Vector(Units.EvPerAngstromPerAtomicUnit * atom.Force),
        };

    /// <summary>Adds what is needed to repeat the job, and to recognise it.</summary>
    private static void AddProvenance(JsonObject json, Job job)
    {
        var potentials = new JsonObject();
        foreach (var potential in job.Potentials)
        {
            var entry = new JsonObject();
            entry.Put("source", potential.Source);
            entry.Put("valence", potential.Ion.Valence);
            entry.Put("sha256", potential.Sha256);
            potentials[potential.Ion.Symbol] = entry;
        }

        var fingerprint = new JsonObject();
        foreach (var (part, hash) in job.Fingerprint())
            fingerprint[part] = hash;

        json.Put("potentials", potentials);
        json.Put("version", Build.Version);
        json.Put("job", job.Text);
        json.Put("fingerprint", fingerprint);
    }
}
