using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;

namespace Dft.Seed.Jobs;

/// <summary>The keys of the method "finite-element", and what it can and cannot go with.</summary>
internal static class FiniteElementReader
{
    private const string Name = "\"finite-element\"";

    public static Overrides Read(JobTable numerics, Overrides given) => given with
    {
        ElementOrder = (int?)numerics.Count("element_order", 1, FiniteElementSettings.HighestOrder),
        ElementSize = numerics.Quantity("element_size", Units.Length, "0.001 bohr", "10 bohr"),
        MeshTolerance = numerics.Quantity("mesh_tolerance", Units.Energy, "1e-8 Ha", "1 Ha"),
        Vacuum = numerics.Quantity("vacuum", Units.Length, "4 bohr", "100 bohr"),
        Enrichment = numerics.Flag("enrichment"),
        SpectrumSplitting = numerics.Flag("spectrum_splitting"),
    };

    /// <summary>Whether only this method can solve a job, which makes it the default.</summary>
    public static bool IsNeeded(JobTable job, IEnumerable<Numerics.Potentials.Ion> species) => job.Has("molecule") || species.Any(ion => ion.IsAllElectron);

    /// <summary>Refuses the tables that the method has no use for, before they are read.</summary>
    public static void CheckTables(JobTable job)
    {
        if (job.Has("molecule")) job.Forbid("cannot go with [molecule], which stands alone in a vacuum; remove it", "crystal", "domain", "defects");
    }

    public static void Check(Study study, JobTable job)
    {
        var (electrons, task, numerics) = (job.Table("electrons"), job.Table("task"), job.Table("numerics"));
        if (study.Method != Method.FiniteElement)
        {
            if (IsNeeded(job, study.Species)) throw electrons.Refusal("method", $"only {Name} takes a molecule or an all-electron atom, and it takes no [[defects]]");
            numerics.Forbid($"is a setting of the method {Name}, which this job does not use", JobKeys.OfFiniteElements);
            task.Forbid($"needs an all-electron atom and the method {Name}", "frozen_core");
            return;
        }

        string alone = $"cannot go with the method {Name}, which solves one cell; give a supercell with its defect as [crystal]";
        job.Forbid(alone, "defects");
        job.Table("domain").Forbid(alone, "atoms", "repeat");
        task.Forbid($"is not available with the method {Name}", "ldos_sites");
        numerics.Forbid($"is not a setting of the method {Name}; remove it", [.. JobKeys.ByTable["numerics"].Except(
            [.. JobKeys.OfFiniteElements, "k_mesh", "scf_tolerance", "max_scf_iterations", "symmetry", "force_tolerance", "max_relaxation_steps"])]);
        if (study.Isolated) numerics.Forbid("is for a crystal, and this job is a molecule", "k_mesh");
        else numerics.Forbid("is for a molecule, and this job is a crystal", "vacuum");
        if (study is { Isolated: true, Elastic: true }) throw task.Refusal("elastic", "is for a crystal, and this job is a molecule");
        if (!study.Species.Any(ion => ion.IsAllElectron)) numerics.Forbid("is for all-electron atoms, and this job has none", "enrichment");
        if (study.FrozenCore && study.Species.All(ion => FrozenCore.States(ion) == 0)) throw task.Refusal("frozen_core", "needs an all-electron atom that has a core, so one beyond helium");
        if (study is { FrozenCore: true, Overrides.Enrichment: false }) throw task.Refusal("frozen_core", "takes the cores from the enrichment; remove numerics.enrichment");
    }
}
