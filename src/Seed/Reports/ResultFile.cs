using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dft.Actors;
using Dft.Actors.Hosting;
using Dft.Numerics.Algebra;
using Dft.Numerics.Studies;
using Dft.Seed.Jobs;

namespace Dft.Seed.Reports;

/// <summary>result.json. Its keys are public: a later release may add to them, and changes none.</summary>
internal static class ResultFile
{
    public const string Name = "result.json";
    public const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Style = new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static byte[] Serialise(Job job, Outcome outcome, TimeSpan wall)
    {
        var (found, study) = (outcome.Findings, outcome.Findings.Study);
        var result = Object(
            ("formatVersion", FormatVersion),
            ("converged", found.Failure is null),
            ("failure", found.Failure),
            ("warnings", Array(job.Warnings.Concat(found.Warnings), warning => warning)),
            ("method", JobKeys.Methods[study.Method]),
            ("wallSeconds", Math.Round(wall.TotalSeconds, 3)),
            ("atoms", found.Atoms));
        // Energies of a run that did not converge are left out, so that no script can mistake them for results.
        if (found.Failure is null) Add(result, Quantities(found));
        Add(result, [
            ("scfIterations", found.ScfIterations),
            ("relaxationSteps", found.RelaxationSteps),
            ("samplingPoints", found.Census?.SamplingPoints),
            ("distinctSamplingPoints", found.Census?.DistinctSamplingPoints),
            ("fineGridPoints", found.Census?.FineGridPoints),
            ("representativeAtoms", found.ElasticField?.RepresentativeAtoms ?? found.Census?.ResolvedAtoms),
            ("kernel", outcome.Kernel is { } kernel ? Object(("vectorBits", kernel.VectorBits), ("nanosecondsPerPointStep", kernel.NanosecondsPerPointStep)) : null),
            ("cellAngstrom", Rows(Units.AngstromPerBohr * study.Crystal.Cell)),
            ("settings", Settings(found)),
            ("potentials", Object([.. job.Potentials.Select(p => (p.Ion.Symbol, (JsonNode?)Object(("source", p.Source), ("valence", p.Ion.Valence), ("sha256", p.Sha256))))])),
            ("version", Build.Version),
            ("job", job.Text),
            ("fingerprint", Object([.. job.Fingerprint().Select(part => (part.Key, (JsonNode?)part.Value))])),
            ("resolvedAtoms", Array(found.ResolvedAtoms, atom => Object(
                ("element", atom.Ion.Symbol),
                ("positionAngstrom", Row(Units.AngstromPerBohr * atom.Position)),
                ("forceEvPerAngstrom", Row(Units.EvPerAngstromPerAtomicUnit * atom.Force)))))]);
        return Encoding.UTF8.GetBytes(result.ToJsonString(Style) + "\n");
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

    private static (string, JsonNode?)[] Quantities(Findings found)
    {
        var (study, bulk, field) = (found.Study, found.Bulk, found.ElasticField);
        var perfect = study.Defects.IsEmpty ? bulk : null;
        return [
            ("formationEnergyEv", found.FormationEnergy * Units.EvPerHartree),
            ("zeroSmearingFormationEnergyEv", found.ColdFormationEnergy * Units.EvPerHartree),
            ("relaxationEnergyEv", found.RelaxationEnergy * Units.EvPerHartree),
            ("freeEnergyPerAtomEv", found.FreeEnergyPerAtom * Units.EvPerHartree),
            ("entropyPerAtomKb", -perfect?.FreeEnergyPerAtom.Slope),
            ("zeroSmearingEnergyPerAtomEv", perfect?.FreeEnergyPerAtom.AtZeroSmearing(study.Smearing) * Units.EvPerHartree),
            ("stressGPa", Components(Units.GPaPerAtomicUnit * perfect?.Stress)),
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
            ("bulkFreeEnergyPerAtomEv", bulk?.FreeEnergyPerAtom.Value * Units.EvPerHartree),
            ("fermiLevelEv", bulk?.FermiLevel * Units.EvPerHartree)];
    }

    /// <summary>Each setting under its job key and in a job's own spelling, so that it can be pasted back.</summary>
    private static JsonObject Settings(Findings found)
    {
        var (study, cell, defect) = (found.Study, found.CellSettings, found.DefectSettings);
        var rules = new Rules(study);
        static string? With(double? value, string unit) => value is { } number && double.IsFinite(number) ? $"{number:R} {unit}" : null;
        return Object(
            ("electrons", Object(("xc", study.Functional.ToString().ToLowerInvariant()), ("smearing", With(study.Smearing, "Ha")), ("accuracy", study.Accuracy.Name))),
            ("numerics", Object(
                ("grid", Counts(cell?.Grid)),
                ("stencil_order", cell?.StencilOrder),
                ("k_mesh", study.IsFullResolution ? null : Counts(cell?.KMesh)),
                ("box_half_width", With(found.Quadrature?.BoxHalfWidth, "bohr")),
                ("quadrature_order", found.Quadrature?.Order),
                ("wide_box_half_width", With(defect?.FermiSurface?.BoxHalfWidth, "bohr")),
                ("wide_box_grid", Counts(defect?.FermiSurface?.CellGrid.Counts)),
                ("resolved_radius", With(defect?.ResolvedRadius, "bohr")),
                ("full_radius", With(defect?.FullRadius, "bohr")),
                ("sampled_radius", With(defect?.SampledRadius, "bohr")),
                ("coupling_points", defect?.CouplingPoints),
                ("scf_tolerance", With(defect?.Tolerance ?? cell?.Tolerance, "Ha")),
                ("max_scf_iterations", defect?.MaxIterations ?? cell?.MaxIterations),
                ("symmetry", defect?.UseSymmetry ?? cell?.UseSymmetry),
                ("force_tolerance", With(rules.ForceTolerance, "Ha/bohr")),
                ("max_relaxation_steps", rules.MaxRelaxationSteps),
                ("share_elements", defect is null ? null : rules.ShareElements))));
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
