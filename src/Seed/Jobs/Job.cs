using System.Security.Cryptography;
using System.Text;
using Dft.Numerics.Algebra;
using Dft.Numerics.Studies;

namespace Dft.Seed.Jobs;

/// <summary>A job file, read and checked.</summary>
internal sealed record Job(string Path, string Text, Study Study, ImmutableArray<PotentialSource> Potentials, ImmutableArray<string> Warnings)
{
    /// <summary>
    /// What makes this job the one that it is, as a short hash for each part. Comments, spelling, paths and the limits on
    /// iterations are left out. Stored results hold these, so a part's text must never change: a new key gets a new part,
    /// which is present only when the key is.
    /// </summary>
    public IReadOnlyDictionary<string, string> Fingerprint()
    {
        static string Numbers(params IEnumerable<double> values) => string.Join(' ', values.Select(value => (value + 0.0).ToString("G12", null)));
        static string Triple(Int3? counts) => counts is { } c ? Numbers(c.X, c.Y, c.Z) : "";
        static string Optional(double? value) => value is { } number ? Numbers(number) : "";
        var (crystal, given) = (Study.Crystal, Study.Overrides);
        var cell = Study.FindLattice ? crystal.Cell / crystal.Cell.A.Length : crystal.Cell;
        var parts = new Dictionary<string, string>
        {
            ["crystal"] = Numbers(Vec3.Flatten([cell.A, cell.B, cell.C, .. crystal.Atoms.Select(atom => atom.Fractional)])) + string.Concat(crystal.Atoms.Select(atom => atom.Ion.Symbol)),
            ["crystal.chemical_potentials"] = string.Concat(Study.ChemicalPotentials.Select(entry => entry.Key.Symbol + Numbers(entry.Value)).Order(StringComparer.Ordinal)),
            ["electrons.potentials"] = string.Concat(Potentials.Select(source => source.Ion.Symbol + source.Sha256)),
            ["electrons.smearing"] = Numbers(Study.Smearing),
            ["electrons.accuracy"] = Study.Accuracy.Name,
            ["electrons.method"] = JobKeys.Methods[Study.Method],
            ["electrons.xc"] = Study.Functional.ToString(),
            ["domain.atoms"] = Optional(Study.Atoms),
            ["domain.repeat"] = Triple(Study.Repeat),
            ["domain.strain"] = Study.Strain == default ? "" : Numbers(Study.Strain.ToComponents()),
            ["defects"] = string.Concat(Study.Defects.Select(defect => $"{Triple(defect.Site.Cell)} {defect.Site.Basis} {defect.Solute?.Symbol};")),
            ["task.relax"] = Study.Relax ? "on" : "",
            ["task.elastic"] = Study.Elastic ? "on" : "",
            ["task.error_bar"] = Study.ErrorBar ? "on" : "",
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
        };
        return parts.Where(part => part.Value != "").ToDictionary(part => part.Key, part => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(part.Value)))[..16]);
    }

    /// <summary>The parts in which another job's fingerprint differs from this one's.</summary>
    public IReadOnlyList<string> Differences(IReadOnlyDictionary<string, string> other)
    {
        var own = Fingerprint();
        return [.. own.Keys.Union(other.Keys).Where(part => own.GetValueOrDefault(part) != other.GetValueOrDefault(part))];
    }
}
