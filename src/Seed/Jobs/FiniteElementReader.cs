using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.OnFiniteElements;

namespace Dft.Seed.Jobs;

/// <summary>A molecule or a periodic cell, by the method "finite-element".</summary>
internal static class FiniteElementReader
{
    private const string Name = "\"finite-element\"";

    /// <summary>The keys of [numerics] that this method shares with the others.</summary>
    private static readonly string[] SharedSettings =
    [
        "k_mesh",
        "scf_tolerance",
        "max_scf_iterations",
        "symmetry",
        "force_tolerance",
        "max_relaxation_steps",
    ];

    /// <summary>Whether only this method can solve a job, which makes it the default.</summary>
    public static bool IsNeeded(JobTable job, IEnumerable<Ion> species) =>
        job.Has("molecule") || species.Any(ion => ion.IsAllElectron);

    /// <summary>Refuses the tables that a molecule has no use for, before they are read.</summary>
    public static void CheckMoleculeIsAlone(JobTable job)
    {
        if (!job.Has("molecule"))
            return;

        string[] tables = ["crystal", "domain", "defects"];
        job.Forbid("cannot go with [molecule], which stands alone in a vacuum; remove it", tables);
    }

    /// <summary>Refuses whatever needs this method, in a job that uses another.</summary>
    public static void CheckNotNeeded(JobTable job, Crystal host, ImmutableArray<PointDefect> defects)
    {
        var solutes = defects.Select(defect => defect.Solute).OfType<Ion>();
        if (IsNeeded(job, host.Species.Concat(solutes)))
        {
            var electrons = job.Table("electrons");
            throw electrons.Refusal(
                "method",
                $"only {Name} takes a molecule or an all-electron atom, and it takes no [[defects]]"
            );
        }

        string unused = $"is a setting of the method {Name}, which this job does not use";
        job.Table("numerics").Forbid(unused, JobKeys.OfFiniteElements);
        job.Table("task").Forbid($"needs an all-electron atom and the method {Name}", "frozen_core");
    }

    public static Problem Read(JobTable job, Model model, TaskKeys task)
    {
        bool isMolecule = job.Has("molecule");
        ForbidKeysOfOtherMethods(job);
        if (isMolecule)
            ForbidKeysOfCrystals(job, task);
        else
            job.Table("numerics").Forbid("is for a molecule, and this job is a crystal", "vacuum");

        CheckCores(job, model, task);
        var domain = job.Table("domain");
        DomainKeys.CheckStrain(domain, model.Strain);
        DomainKeys.ForbidRadius(domain);
        task.ForbidErrorBar();
        return isMolecule
            ? new MoleculeProblem(model) { FrozenCore = task.FrozenCore }
            : new FiniteElementCellProblem(model) { FrozenCore = task.FrozenCore };
    }

    private static void ForbidKeysOfOtherMethods(JobTable job)
    {
        const string SolvesOneCell =
            $"cannot go with the method {Name}, which solves one cell; "
            + "give a supercell with its defect as [crystal]";
        job.Forbid(SolvesOneCell, "defects");
        job.Table("domain").Forbid(SolvesOneCell, "atoms", "repeat");
        job.Table("task").Forbid($"is not available with the method {Name}", "ldos_sites");

        var gridSettings = JobKeys
            .ByTable["numerics"]
            .Except(JobKeys.OfFiniteElements)
            .Except(SharedSettings);
        job.Table("numerics").Forbid($"is not a setting of the method {Name}; remove it", [.. gridSettings]);
    }

    private static void ForbidKeysOfCrystals(JobTable job, TaskKeys task)
    {
        const string Cause = "is for a crystal, and this job is a molecule";
        job.Table("numerics").Forbid(Cause, "k_mesh");
        if (task.Elastic)
            throw job.Table("task").Refusal("elastic", Cause);
    }

    /// <summary>Enrichment and frozen cores both need all-electron atoms.</summary>
    private static void CheckCores(JobTable job, Model model, TaskKeys task)
    {
        var species = model.Crystal.Species;
        if (!species.Any(ion => ion.IsAllElectron))
            job.Table("numerics").Forbid("is for all-electron atoms, and this job has none", "enrichment");

        if (!task.FrozenCore)
            return;

        InputException Refusal(string cause) => job.Table("task").Refusal("frozen_core", cause);

        if (species.All(ion => FrozenCore.States(ion) == 0))
            throw Refusal("needs an all-electron atom that has a core, so one beyond helium");

        if (model.Overrides.Enrichment == false)
            throw Refusal("takes the cores from the enrichment; remove numerics.enrichment");
    }
}
