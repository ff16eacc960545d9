using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Studies;
using Dft.Seed.Files;

namespace Dft.Seed.Jobs;

/// <summary>Turns a job file into its studies, or refuses it. Nothing that passes here should fail later for being badly asked.</summary>
internal static class JobReader
{
    private const double LargestStrain = 0.15;
    private const int MostSpectra = 100;

    private static readonly string[] CorrectorKeys = ["wide_box_half_width", "wide_box_grid", "resolved_radius", "full_radius", "sampled_radius", "coupling_points", "share_elements"];

    public static Job Read(string path)
    {
        var file = TextFile.Read(path);
        var job = JobTable.Parse(file, JobKeys.ByTable[""]);
        if (job.Count("format_version", 1, int.MaxValue) > JobKeys.FormatVersion)
            throw job.Refusal("format_version", $"this qcdft reads jobs up to version {JobKeys.FormatVersion}; install a newer one");
        if (!job.Has("crystal") && !job.Has("molecule")) throw job.Refusal("crystal", "the job has no [crystal] table, and no [molecule]; see docs/jobs.md");

        var functional = Enum.Parse<Functional>(job.Table("electrons").Choice("xc", "lda", "pbe") ?? "lda", ignoreCase: true);
        var shelf = new PotentialCatalog(job.Table("electrons").Table("potentials"), Path.GetDirectoryName(path) ?? "", functional);
        var ((crystal, guessed), sweep) = (job.Has("molecule") ? (MoleculeReader.Read(job.Table("molecule"), shelf), false) : CrystalReader.Read(job.Table("crystal"), shelf), Sweep.Read(job));
        Study[] studies = [.. sweep.Points.Select((point, run) => sweep.Checking(run, () => ReadStudy(point.Job, crystal, guessed, functional, shelf)))];
        shelf.CheckAllUsed();
        return new(
            path, file.Text, [.. studies.Select(study => study with { ChemicalPotentials = DefectReader.ChemicalPotentials(job.Table("crystal"), crystal, study.Defects, shelf) })],
            sweep, [.. shelf.Sources], [.. shelf.Warnings]);
    }

    private static Study ReadStudy(JobTable job, Crystal crystal, bool guessed, Functional functional, PotentialCatalog shelf)
    {
        var (electrons, domain, task) = (job.Table("electrons"), job.Table("domain"), job.Table("task"));
        FiniteElementReader.CheckTables(job);
        var (atoms, repeat) = (domain.Count("atoms", 1, Limits.SpecimenAtoms), domain.Counts("repeat", 1000));
        if (atoms is not null) domain.Forbid("cannot go with atoms: a domain is embedded or periodic, not both", "repeat");
        var (dislocation, fault) = ExtendedDefectReader.Read(job, crystal);
        bool extended = dislocation is not null || fault is not null;
        var defects = extended ? [] : DefectReader.Read(job, crystal, guessed, repeat, shelf);
        string method = electrons.Choice("method", [.. JobKeys.Methods.Values])
            ?? (FiniteElementReader.IsNeeded(job, crystal.Species) ? "finite-element" : atoms is null && repeat is null && !extended ? "bloch" : "gauss");
        string accuracy = electrons.Choice("accuracy", [.. Accuracy.All.Select(level => level.Name)]) ?? Accuracy.Normal.Name;
        var study = new Study
        {
            Crystal = crystal,
            Isolated = job.Has("molecule"),
            FindLattice = guessed,
            Smearing = electrons.Quantity("smearing", Units.Energy, "0.01 eV", "100 eV") ?? throw electrons.Missing("smearing", "\"0.8 eV\""),
            Accuracy = Accuracy.All.Single(level => level.Name == accuracy),
            Method = JobKeys.Methods.Single(named => named.Value == method).Key,
            Functional = functional,
            Atoms = atoms,
            Repeat = repeat,
            Strain = Mat3.FromComponents(domain.Numbers("strain", 6) ?? new double[6]),
            Defects = defects,
            Dislocation = dislocation,
            Fault = fault,
            Radius = domain.Quantity("radius", Units.Length, "1 nm", "1e7 nm"),
            Binding = task.Flag("binding") ?? !DefectReader.SharesASite(crystal, defects),
            SpectrumSites = [.. task.Vectors("ldos_sites") ?? []],
            Relax = task.Flag("relax") ?? false,
            Elastic = task.Flag("elastic") ?? false,
            ErrorBar = task.Flag("error_bar") ?? false,
            FrozenCore = task.Flag("frozen_core") ?? false,
            Overrides = FiniteElementReader.Read(job.Table("numerics"), ReadOverrides(job.Table("numerics"))),
        };
        FiniteElementReader.Check(study, job);
        CheckCombinations(study, job);
        return study;
    }

    private static Overrides ReadOverrides(JobTable table)
    {
        double? Radius(string key) => table.Quantity(key, Units.Length, "1 bohr", "500 bohr");
        var given = new Overrides
        {
            Grid = table.Counts("grid", 512),
            StencilOrder = (int?)table.Count("stencil_order", 2, Limits.StencilOrder),
            KMesh = table.Counts("k_mesh", 200),
            BoxHalfWidth = table.Quantity("box_half_width", Units.Length, "2 bohr", "100 bohr"),
            QuadratureOrder = (int?)table.Count("quadrature_order", 4, Limits.QuadratureOrder),
            WideBoxHalfWidth = table.Quantity("wide_box_half_width", Units.Length, "2 bohr", "300 bohr"),
            WideBoxGrid = table.Counts("wide_box_grid", 512),
            ResolvedRadius = Radius("resolved_radius"),
            FullRadius = Radius("full_radius"),
            SampledRadius = Radius("sampled_radius"),
            CouplingPoints = (int?)table.Count("coupling_points", 1, 16),
            ScfTolerance = table.Quantity("scf_tolerance", Units.Energy, "1e-10 Ha", "0.01 Ha"),
            MaxScfIterations = (int?)table.Count("max_scf_iterations", 1, 10_000),
            Symmetry = table.Flag("symmetry"),
            ForceTolerance = table.Quantity("force_tolerance", Units.Force, "0.001 meV/angstrom", "1 eV/angstrom"),
            MaxRelaxationSteps = (int?)table.Count("max_relaxation_steps", 1, 10_000),
            ShareElements = table.Flag("share_elements"),
        };
        if (given.StencilOrder % 2 == 1) throw table.Refusal("stencil_order", "must be even");
        if (given.Grid is { } grid && Math.Min(grid.X, Math.Min(grid.Y, grid.Z)) < 4) throw table.Refusal("grid", "needs at least 4 points along each vector");
        if (given.FullRadius < given.ResolvedRadius) throw table.Refusal("full_radius", "must be at least resolved_radius");
        if (given.SampledRadius < (given.FullRadius ?? given.ResolvedRadius)) throw table.Refusal("sampled_radius", "must be at least full_radius and resolved_radius");
        return given;
    }

    private static void CheckCombinations(Study study, JobTable job)
    {
        var (electrons, domain, task, numerics) = (job.Table("electrons"), job.Table("domain"), job.Table("task"), job.Table("numerics"));
        if (study.Strain.MaxAbs > LargestStrain) throw domain.Refusal("strain", $"has a component beyond {LargestStrain}; write 2% as 0.02");
        if (study.Dislocation is null) domain.Forbid("is the size of a dislocation's cylinder, and this job has no dislocation", "radius");
        if (study.Fault is not null) domain.Forbid("cannot go with a fault, which lies in an endless crystal; remove it", "atoms", "repeat", "strain");
        if (study.Dislocation is not null) domain.Forbid("cannot go with a dislocation, whose domain is an unloaded cylinder; give radius alone", "atoms", "repeat", "strain");
        if (study is { Dislocation: not null, Radius: null }) throw domain.Missing("radius", "\"100 nm\"");
        if (study is { Method: Method.Bloch } and ({ Dislocation: not null } or { Fault: not null, Relax: true }))
            throw electrons.Refusal("method", "\"bloch\" takes no dislocation, and relaxes no fault; use \"gauss\"");
        if (study.IsExtended) numerics.Forbid("has no effect on a dislocation or a fault; remove it", "coupling_points", "share_elements");
        if (study.SpectrumSites.Length > MostSpectra || study.SpectrumSites.Any(site => site.MaxAbs > 1000))
            throw task.Refusal("ldos_sites", $"takes up to {MostSpectra} sites, within 1000 cells of the origin");
        if (!study.Defects.IsEmpty && !study.HasDomain) throw job.Refusal("domain", "defects need one; add [domain] with atoms = 1e6, or with repeat = [3, 3, 2]");
        if (study.ErrorBar && (study.Method == Method.Bloch || study.Defects.IsEmpty))
            throw task.Refusal("error_bar", "is for the formation energy of point defects by a quadrature method");
        if (study is { Method: Method.Bloch, Atoms: not null })
            throw electrons.Refusal("method", "\"bloch\" is periodic; use domain.repeat in place of domain.atoms, or the method \"gauss\"");
        if (study.Method == Method.Bloch) numerics.Forbid("is a setting of the method \"gauss\", and this job uses \"bloch\"",
            ["box_half_width", "quadrature_order", .. CorrectorKeys.Where(key => study.Fault is null || key != "resolved_radius")]);
        if (study.IsFullResolution) numerics.Forbid("is a setting for a job with a [domain], and this one samples every point of its cell", [.. CorrectorKeys, "k_mesh"]);
    }
}
