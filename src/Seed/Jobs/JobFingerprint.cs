using System.Security.Cryptography;
using System.Text;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Dislocations;
using Dft.Numerics.Problems.Faults;
using Dft.Numerics.Problems.OnFiniteElements;

namespace Dft.Seed.Jobs;

/// <summary>
/// What tells one job from another, as a short hash for each part of it. Comments, spelling, paths and the
/// limits on iterations are left out.
/// </summary>
/// <remarks>
/// Stored results and checkpoints hold these hashes, so a part's text must never change. A new key gets a new
/// part, whose text is empty when the key is absent. A key counts even if the job's kind of problem ignores
/// it, as a perfect cell ignores task.binding. Such keys are taken from the job's tables.
/// </remarks>
internal static class JobFingerprint
{
    private const int HashDigits = 16;

    /// <summary>A part is left out if its text is empty in every run.</summary>
    public static IReadOnlyDictionary<string, string> Of(Job job)
    {
        var runs = job.Problems.Zip(job.Sweep.Points, (problem, point) => Parts(problem, point.Job, job));
        Dictionary<string, string> hashes = [];
        foreach (var texts in runs.SelectMany(parts => parts).GroupBy(part => part.Key, part => part.Value))
        {
            if (texts.All(text => text == ""))
                continue;

            bool isSameInEveryRun = texts.Distinct().Count() == 1;
            hashes[texts.Key] = Hash(isSameInEveryRun ? texts.First() : string.Join('|', texts));
        }

        return hashes;
    }

    /// <summary>The text of each part of one run.</summary>
    private static Dictionary<string, string> Parts(Problem problem, JobTable run, Job job)
    {
        var model = problem.Model;
        var given = model.Overrides;
        var domain = run.Table("domain");
        var task = TaskKeys.Read(run.Table("task"));
        bool binding = task.WantsBinding(model.Crystal, ProblemReader.PointDefectsOf(problem));
        return new Dictionary<string, string>
        {
            [problem is MoleculeProblem ? "molecule" : "crystal"] = Structure(problem),
            ["crystal.chemical_potentials"] = ChemicalPotentials(run.Table("crystal"), job.Potentials),
            ["electrons.potentials"] = Potentials(job.Potentials),
            ["electrons.smearing"] = Numbers(model.Smearing),
            ["electrons.accuracy"] = model.Accuracy.Name,
            ["electrons.method"] = JobKeys.Methods[problem.Method],
            ["electrons.xc"] = model.Functional.ToString(),
            ["domain.atoms"] = Optional(DomainKeys.Atoms(domain)),
            ["domain.repeat"] = Triple(DomainKeys.Repeat(domain)),
            ["domain.strain"] = model.Strain == default ? "" : Numbers(model.Strain.ToComponents()),
            ["domain.radius"] = Optional(DomainKeys.Radius(domain)),
            ["defects"] = Defects(problem),
            ["task.binding"] = OffUnless(binding),
            ["task.ldos_sites"] = Numbers(Vec3.Flatten(task.SpectrumSites)),
            ["task.relax"] = OnIf(task.Relax),
            ["task.elastic"] = OnIf(task.Elastic),
            ["task.error_bar"] = OnIf(task.ErrorBar),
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
            ["numerics.symmetry"] = OffUnless(given.Symmetry ?? true),
            ["numerics.force_tolerance"] = Optional(given.ForceTolerance),
            ["numerics.share_elements"] = OffUnless(given.ShareElements ?? true),
            ["task.frozen_core"] = OnIf(task.FrozenCore),
            ["numerics.element_order"] = Optional(given.ElementOrder),
            ["numerics.element_size"] = Optional(given.ElementSize),
            ["numerics.mesh_tolerance"] = Optional(given.MeshTolerance),
            ["numerics.vacuum"] = Optional(given.Vacuum),
            ["numerics.enrichment"] = OffUnless(given.Enrichment ?? true),
            ["numerics.spectrum_splitting"] = OnIf(given.SpectrumSplitting ?? false),
        };
    }

    /// <summary>Of a cell whose size is only a guess, the shape alone counts.</summary>
    private static string Structure(Problem problem)
    {
        var crystal = problem.Model.Crystal;
        bool isGuess = problem is CrystalProblem { FindLattice: true };
        var cell = isGuess ? crystal.Cell / crystal.Cell.A.Length : crystal.Cell;
        Vec3[] vectors = [cell.A, cell.B, cell.C, .. crystal.Atoms.Select(atom => atom.Fractional)];
        return Numbers(Vec3.Flatten(vectors)) + string.Concat(crystal.Atoms.Select(atom => atom.Ion.Symbol));
    }

    private static string ChemicalPotentials(JobTable crystal, ImmutableArray<PotentialSource> potentials)
    {
        var given = ChemicalPotentialReader.Read(crystal, potentials);
        var texts = given.Select(entry => entry.Key.Symbol + Numbers(entry.Value));
        return string.Concat(texts.Order(StringComparer.Ordinal));
    }

    private static string Potentials(ImmutableArray<PotentialSource> potentials) =>
        string.Concat(potentials.Select(source => source.Ion.Symbol + source.Sha256));

    private static string Defects(Problem problem)
    {
        return problem switch
        {
            DislocationProblem { Dislocation: var line } =>
                $"line {Vectors(line.Burgers, line.Line, line.Plane, line.Position)} "
                    + Numbers(line.Splitting),
            FaultProblem { Fault: var fault } =>
                $"fault {Vectors(fault.Plane, fault.Slip, fault.Position)} {fault.Steps}",
            _ => string.Concat(ProblemReader.PointDefectsOf(problem).Select(Defect)),
        };
    }

    private static string Defect(PointDefect defect)
    {
        var site = defect.Site;
        return $"{Triple(site.Cell)} {site.Basis} {Vectors(site.Offset)} {defect.Solute?.Symbol};";
    }

    /// <summary>Adding zero turns −0 into 0.</summary>
    private static string Numbers(params IEnumerable<double> values) =>
        string.Join(' ', values.Select(value => (value + 0.0).ToString("G12", null)));

    private static string Optional(double? value) => value is { } number ? Numbers(number) : "";

    private static string Triple(Int3? counts) => counts is { } c ? Numbers(c.X, c.Y, c.Z) : "";

    private static string Vectors(params Vec3?[] vectors) => Numbers(Vec3.Flatten(vectors.OfType<Vec3>()));

    private static string OnIf(bool flag) => flag ? "on" : "";

    private static string OffUnless(bool flag) => flag ? "" : "off";

    private static string Hash(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..HashDigits];
}
