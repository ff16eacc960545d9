using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dft.Actors;
using Dft.Actors.Hosting;
using Dft.Numerics.Algebra;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>result.json. Its keys are public: a later release may add to them, and changes none.</summary>
internal static class ResultFile
{
    public const string Name = "result.json";
    public const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Style = new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static byte[] Serialise(JsonNode result) => Encoding.UTF8.GetBytes(result.ToJsonString(Style) + "\n");

    public static JsonObject Of(Job job, Outcome outcome, TimeSpan wall)
    {
        var (runs, failed) = (outcome.Findings, outcome.Findings.Select(found => found.Failure).ToList().FindIndex(failure => failure is not null));
        var result = Object(
            ("formatVersion", FormatVersion),
            ("converged", failed < 0),
            ("failure", failed < 0 ? null : (job.IsSweep ? $"with {job.Sweep.Describe(failed)}: " : "") + runs[failed].Failure),
            ("warnings", Array(job.Warnings.Concat(runs.SelectMany(found => found.Warnings)).Distinct(), warning => warning)),
            ("method", JobKeys.Methods[job.Study.Method]),
            ("wallSeconds", Math.Round(wall.TotalSeconds, 3)));
        Add(result, job.IsSweep ? Swept(job, runs) : OfRun(runs[0]));
        return Add(result, [
            ("kernel", outcome.Kernel is { } kernel ? Object(("vectorBits", kernel.VectorBits), ("nanosecondsPerPointStep", kernel.NanosecondsPerPointStep)) : null),
            ("potentials", Object([.. job.Potentials.Select(p => (p.Ion.Symbol, (JsonNode?)Object(("source", p.Source), ("valence", p.Ion.Valence), ("sha256", p.Sha256))))])),
            ("version", Build.Version),
            ("job", job.Text),
            ("fingerprint", Object([.. job.Fingerprint().Select(part => (part.Key, (JsonNode?)part.Value))]))]);
    }

    /// <summary>The fingerprint of the job that wrote a file, or null if it is no result of qcdft's.</summary>
    public static IReadOnlyDictionary<string, string>? FingerprintIn(string path)
    {
        try
        {
            return (JsonNode.Parse(File.ReadAllText(path)) as JsonObject)?["fingerprint"].Deserialize<Dictionary<string, string>>();
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static (string, JsonNode?)[] Swept(Job job, ImmutableArray<Findings> runs) => [
        ("atoms", runs.Max(found => found.Atoms)),
        ("excessSlopeEvPerAngstrom", job.Sweep.Keys is ["radius"] && runs.All(found => found.Dislocation is not null) && runs.DistinctBy(found => found.Study.Radius).Count() > 1
            ? MathNet.Numerics.Fit.Line([.. runs.Select(found => Math.Log(found.Study.Radius!.Value))], [.. runs.Select(found => found.Dislocation!.Excess)]).B * Units.EvPerAngstromPerAtomicUnit : null),
        ("scfIterations", runs.Sum(found => found.ScfIterations)),
        ("relaxationSteps", runs.Sum(found => found.RelaxationSteps)),
        ("resolvedAtoms", new JsonArray()),
        ("runs", Array(runs.Index(), run => Object([
            ("swept", Object([.. job.Sweep.Keys.Zip(job.Sweep.Points[run.Index].Values, (key, value) => (key, (JsonNode?)value))])),
            ("converged", run.Item.Failure is null),
            ("failure", run.Item.Failure),
            ("warnings", Array(run.Item.Warnings, warning => warning)),
            ("method", JobKeys.Methods[run.Item.Study.Method]),
            .. OfRun(run.Item)])))];

    /// <summary>Energies of a run that did not converge are left out, so that no script can mistake them for results.</summary>
    private static (string, JsonNode?)[] OfRun(Findings found) => [
        ("atoms", found.Atoms),
        .. found.Failure is null ? Quantities(found) : [],
        ("scfIterations", found.ScfIterations),
        ("relaxationSteps", found.RelaxationSteps),
        ("samplingPoints", found.Census?.SamplingPoints),
        ("distinctSamplingPoints", found.Census?.DistinctSamplingPoints),
        ("fineGridPoints", found.Census?.FineGridPoints),
        ("representativeAtoms", found.ElasticField?.RepresentativeAtoms ?? found.Dislocation?.RepresentativeAtoms ?? found.Census?.ResolvedAtoms),
        ("cellAngstrom", found.Study.Isolated ? null : Rows(Units.AngstromPerBohr * found.Study.Crystal.Cell)),
        ("settings", Settings(found)),
        ("resolvedAtoms", Array(found.ResolvedAtoms, atom => Object(
            ("element", atom.Ion.Symbol),
            ("positionAngstrom", Row(Units.AngstromPerBohr * atom.Position)),
            ("forceEvPerAngstrom", Row(Units.EvPerAngstromPerAtomicUnit * atom.Force)))))];

    private static (string, JsonNode?)[] Quantities(Findings found)
    {
        var (study, bulk, field) = (found.Study, found.Bulk, found.ElasticField);
        var (perfect, line, curve) = (study.IsPerfect ? bulk : null, found.Dislocation, found.FaultCurve);
        return [
            ("formationEnergyEv", found.FormationEnergy * Units.EvPerHartree),
            ("zeroSmearingFormationEnergyEv", found.ColdFormationEnergy * Units.EvPerHartree),
            ("bindingEnergyEv", found.BindingEnergy * Units.EvPerHartree),
            ("excessEnergyEvPerAngstrom", line?.Excess * Units.EvPerAngstromPerAtomicUnit),
            ("coreEnergyEvPerAngstrom", line?.Core * Units.EvPerAngstromPerAtomicUnit),
            ("prelogarithmEvPerAngstrom", line?.Prelogarithm * Units.EvPerAngstromPerAtomicUnit),
            ("dislocation", line?.Line is not { } geometry ? null : Object(
                ("burgersAngstrom", Row(Units.AngstromPerBohr * geometry.Burgers)),
                ("periodAngstrom", Row(Units.AngstromPerBohr * geometry.Period)),
                ("position", Row(geometry.Centre * study.Crystal.Cell.Inverse)))),
            ("faultEnergyMjPerM2", (line?.FaultEnergy ?? curve?.Energies[^1]) * Units.MjPerM2PerAtomicUnit),
            ("unstableFaultEnergyMjPerM2", curve?.Unstable * Units.MjPerM2PerAtomicUnit),
            ("faultCurveMjPerM2", curve is null ? null : Array(curve.Energies, energy => energy * Units.MjPerM2PerAtomicUnit)),
            ("relaxationEnergyEv", found.RelaxationEnergy * Units.EvPerHartree),
            ("freeEnergyPerAtomEv", found.FreeEnergyPerAtom * Units.EvPerHartree),
            ("entropyPerAtomKb", -perfect?.FreeEnergyPerAtom.Slope),
            ("zeroSmearingEnergyPerAtomEv", perfect?.FreeEnergyPerAtom.AtZeroSmearing(study.Smearing) * Units.EvPerHartree),
            ("stressGPa", study.Isolated ? null : Components(Units.GPaPerAtomicUnit * perfect?.Stress)),
            ("elasticGPa", found.Elasticity is not { } elastic ? null : Object([.. from i in Enumerable.Range(0, 6)
                                                                                   from j in Enumerable.Range(i, 6 - i)
                                                                                   select ($"c{i + 1}{j + 1}", (JsonNode?)(elastic.Constant(i, j) * Units.GPaPerAtomicUnit))])),
            ("dipoleTensorEv", Components(Units.EvPerHartree * field?.Dipole)),
            ("relaxationVolumeCubicAngstrom", field?.RelaxationVolume * Math.Pow(Units.AngstromPerBohr, 3)),
            ("mesh", field is null ? null : Object(
                ("elements", field.Elements),
                ("directSolves", field.DirectSolves),
                ("largestStrain", field.EdgeStrain),
                ("largestForceEvPerAngstrom", field.LargestNodeForce * Units.EvPerAngstromPerAtomicUnit))),
            ("errorBar", found.ErrorBar is not { } bar ? null : Object(
                ("totalEv", bar.Total * Units.EvPerHartree),
                ("largest", bar.Largest.Name),
                ("sources", Object([.. bar.Sources.Select(source =>
                    (source.Name, (JsonNode?)Object(("changeEv", source.Change * Units.EvPerHartree), ("errorEv", source.Error * Units.EvPerHartree))))])))),
            .. found.FiniteElements is { } elements ? OfMesh(found.CellSettings!.FiniteElements!, elements, found.Atoms) : [],
            ("bulkFreeEnergyPerAtomEv", study.Isolated ? null : bulk?.FreeEnergyPerAtom.Value * Units.EvPerHartree),
            ("fermiLevelEv", bulk?.FermiLevel * Units.EvPerHartree)];
    }

    private static (string, JsonNode?)[] OfMesh(FiniteElementSettings mesh, MeshDiagnostics found, long atoms) => [
        ("levelsEv", found.Levels.IsEmpty ? null : Array(found.Levels, level => level * Units.EvPerHartree)),
        ("finiteElements", Object(
            ("elements", Counts(mesh.Elements)),
            ("unknowns", mesh.Unknowns + found.Enrichments),
            ("enrichments", found.Enrichments),
            ("estimatedErrorPerAtomEv", found.Error / atoms * Units.EvPerHartree),
            ("expansionDegree", found.ExpansionDegree > 0 ? found.ExpansionDegree : null))),
        ("frozenCore", found.FrozenCore is not var (core, density, energy) ? null
            : Object(("coreDensityError", core), ("densityError", density), ("energyErrorEv", energy * Units.EvPerHartree)))];

    /// <summary>Each setting under its job key and in a job's own spelling, so that it can be pasted back.</summary>
    private static JsonObject Settings(Findings found)
    {
        var (study, cell, defect) = (found.Study, found.CellSettings, found.DefectSettings);
        var (rules, mesh) = (new Rules(study), cell?.FiniteElements);
        static string? With(double? value, string unit) => value is { } number && double.IsFinite(number) ? $"{number:R} {unit}" : null;
        return Object(
            ("electrons", Object(("xc", study.Functional.ToString().ToLowerInvariant()), ("smearing", With(study.Smearing, "Ha")), ("accuracy", study.Accuracy.Name))),
            ("numerics", Object(
                ("grid", mesh is null ? Counts(cell?.Grid) : null),
                ("stencil_order", mesh is null ? cell?.StencilOrder : null),
                ("element_order", mesh?.Order),
                ("element_size", With(study.Overrides.ElementSize, "bohr")),
                ("mesh_tolerance", mesh is null ? null : With(new MeshRule(study).Tolerance, "Ha")),
                ("vacuum", study.Isolated ? With(new MeshRule(study).Vacuum, "bohr") : null),
                ("enrichment", study.Species.Any(ion => ion.IsAllElectron) ? mesh?.Enriched : null),
                ("spectrum_splitting", mesh?.SpectrumSplitting),
                ("k_mesh", study.IsFullResolution || study.Isolated ? null : Counts(cell?.KMesh)),
                ("box_half_width", With(found.Quadrature?.BoxHalfWidth, "bohr")),
                ("quadrature_order", found.Quadrature?.Order),
                ("wide_box_half_width", With(defect?.FermiSurface?.BoxHalfWidth, "bohr")),
                ("wide_box_grid", Counts(defect?.FermiSurface?.CellGrid.Counts)),
                ("resolved_radius", With(defect?.ResolvedRadius, "bohr")),
                ("full_radius", With(defect?.FullRadius, "bohr")),
                ("sampled_radius", With(defect?.SampledRadius, "bohr")),
                ("coupling_points", study.IsExtended ? null : defect?.CouplingPoints),
                ("scf_tolerance", With(defect?.Tolerance ?? cell?.Tolerance, "Ha")),
                ("max_scf_iterations", defect?.MaxIterations ?? cell?.MaxIterations),
                ("symmetry", defect?.UseSymmetry ?? cell?.UseSymmetry),
                ("force_tolerance", With(rules.ForceTolerance, "Ha/bohr")),
                ("max_relaxation_steps", rules.MaxRelaxationSteps),
                ("share_elements", defect is null || study.IsExtended ? null : rules.ShareElements))));
    }

    private static JsonObject Object(params (string Key, JsonNode? Value)[] entries) => Add([], entries);

    private static JsonObject Add(JsonObject target, (string Key, JsonNode? Value)[] entries)
    {
        foreach (var (key, value) in entries.Where(entry => entry.Value is not null)) target[key] = value;
        return target;
    }

    private static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> node) => [.. items.Select(node)];

    private static JsonArray Row(Vec3 vector) => [vector.X, vector.Y, vector.Z];

    private static JsonArray Rows(Mat3 matrix) => [Row(matrix.A), Row(matrix.B), Row(matrix.C)];

    private static JsonArray? Components(Mat3? tensor) => tensor is { } t ? Array(t.ToComponents(), value => value) : null;

    private static JsonArray? Counts(Int3? counts) => counts is { } c ? [c.X, c.Y, c.Z] : null;
}
