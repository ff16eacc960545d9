using System.Security.Cryptography;
using System.Text;
using Dft.Numerics.Algebra;
using Dft.Numerics.Studies;

namespace Dft.Seed.Jobs;

/// <summary>A job file, read and checked. It has one study for each run of its sweep.</summary>
internal sealed record Job(string Path, string Text, ImmutableArray<Study> Studies, Sweep Sweep, ImmutableArray<PotentialSource> Potentials, ImmutableArray<string> Warnings)
{
    /// <summary>The first, which is the only one unless the job is a sweep.</summary>
    public Study Study => Studies[0];

    public bool IsSweep => Studies.Length > 1;

    /// <summary>
    /// What makes this job the one that it is, as a short hash for each part. Comments, spelling, paths and the limits on
    /// iterations are left out. Stored results hold these, so a part's text must never change: a new key gets a new part,
    /// which is present only when the key is.
    /// </summary>
    public IReadOnlyDictionary<string, string> Fingerprint() => Studies.SelectMany(Parts).GroupBy(part => part.Key, part => part.Value).Where(texts => texts.Any(text => text != ""))
        .ToDictionary(texts => texts.Key, texts => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('|', texts.Distinct().Count() == 1 ? texts.Take(1) : texts))))[..16]);

    /// <summary>The parts in which another job's fingerprint differs from this one's.</summary>
    public IReadOnlyList<string> Differences(IReadOnlyDictionary<string, string> other)
    {
        var own = Fingerprint();
        return [.. own.Keys.Union(other.Keys).Where(part => own.GetValueOrDefault(part) != other.GetValueOrDefault(part))];
    }

    private Dictionary<string, string> Parts(Study study)
    {
        static string Numbers(params IEnumerable<double> values) => string.Join(' ', values.Select(value => (value + 0.0).ToString("G12", null)));
        static string Triple(Int3? counts) => counts is { } c ? Numbers(c.X, c.Y, c.Z) : "";
        static string Optional(double? value) => value is { } number ? Numbers(number) : "";
        static string Vectors(params Vec3?[] vectors) => Numbers(Vec3.Flatten(vectors.OfType<Vec3>()));
        var (crystal, given) = (study.Crystal, study.Overrides);
        var cell = study.FindLattice ? crystal.Cell / crystal.Cell.A.Length : crystal.Cell;
        return new()
        {
            [study.Isolated ? "molecule" : "crystal"] = Numbers(Vec3.Flatten([cell.A, cell.B, cell.C, .. crystal.Atoms.Select(atom => atom.Fractional)])) + string.Concat(crystal.Atoms.Select(atom => atom.Ion.Symbol)),
            ["crystal.chemical_potentials"] = string.Concat(study.ChemicalPotentials.Select(entry => entry.Key.Symbol + Numbers(entry.Value)).Order(StringComparer.Ordinal)),
            ["electrons.potentials"] = string.Concat(Potentials.Select(source => source.Ion.Symbol + source.Sha256)),
            ["electrons.smearing"] = Numbers(study.Smearing),
            ["electrons.accuracy"] = study.Accuracy.Name,
            ["electrons.method"] = JobKeys.Methods[study.Method],
            ["electrons.xc"] = study.Functional.ToString(),
            ["domain.atoms"] = Optional(study.Atoms),
            ["domain.repeat"] = Triple(study.Repeat),
            ["domain.strain"] = study.Strain == default ? "" : Numbers(study.Strain.ToComponents()),
            ["domain.radius"] = Optional(study.Radius),
            ["defects"] = study.Dislocation is { } line ? $"line {Vectors(line.Burgers, line.Line, line.Plane, line.Position)} {Numbers(line.Splitting)}"
                : study.Fault is { } fault ? $"fault {Vectors(fault.Plane, fault.Slip, fault.Position)} {fault.Steps}"
                : string.Concat(study.Defects.Select(defect => $"{Triple(defect.Site.Cell)} {defect.Site.Basis} {Vectors(defect.Site.Offset)} {defect.Solute?.Symbol};")),
            ["task.binding"] = study.Binding ? "" : "off",
            ["task.ldos_sites"] = Numbers(Vec3.Flatten(study.SpectrumSites)),
            ["task.relax"] = study.Relax ? "on" : "",
            ["task.elastic"] = study.Elastic ? "on" : "",
            ["task.error_bar"] = study.ErrorBar ? "on" : "",
            ["numerics.grid"] = Triple(given.Grid),
            ["numerics.stencil_order"] = Optional(given.StencilOrder),
            ["numerics.k_mesh"] = Triple(given.KMesh),
            ["numerics.box_half_width"] = Optional(given.BoxHalfWidth),
            ["numerics.quadrature_order"] = Optional(given.QuadratureOrder),
            ["numerics.wide_box_half_width"] = Optional(given.WideBoxHalfWidth),
            ["numerics.wide_box_grid"] = Triple(given.WideBoxGrid),
            ["numerics.resolved_radius"] = Optional(given.ResolvedRadius),
            ["numerics.full_radius"] = Optional(given.FullRadius),
            ["numerics.sampled_radius"] = Optional(given.SampledRadius),
            ["numerics.coupling_points"] = Optional(given.CouplingPoints),
            ["numerics.scf_tolerance"] = Optional(given.ScfTolerance),
            ["numerics.symmetry"] = given.Symmetry == false ? "off" : "",
            ["numerics.force_tolerance"] = Optional(given.ForceTolerance),
            ["numerics.share_elements"] = given.ShareElements == false ? "off" : "",
            ["task.frozen_core"] = study.FrozenCore ? "on" : "",
            ["numerics.element_order"] = Optional(given.ElementOrder),
            ["numerics.element_size"] = Optional(given.ElementSize),
            ["numerics.mesh_tolerance"] = Optional(given.MeshTolerance),
            ["numerics.vacuum"] = Optional(given.Vacuum),
            ["numerics.enrichment"] = given.Enrichment == false ? "off" : "",
            ["numerics.spectrum_splitting"] = given.SpectrumSplitting == true ? "on" : "",
        };
    }
}
