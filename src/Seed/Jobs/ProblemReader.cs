using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Seed.Jobs;

/// <summary>
/// Reads one run of a job, and picks its kind of problem. Every value is read first, so that a wrong value is
/// reported before a wrong combination. The reader of the kind then refuses the keys that do not go with it,
/// and builds the problem.
/// </summary>
/// <param name="host">The crystal or the molecule, which all runs share.</param>
/// <param name="latticeIsGuess">Whether the crystal's lattice constants are still to be found.</param>
/// <param name="functional">The job's functional.</param>
/// <param name="potentials">Gives the solutes their ions.</param>
internal sealed class ProblemReader(
    Crystal host,
    bool latticeIsGuess,
    Functional functional,
    PotentialCatalog potentials
)
{
    /// <summary>Empty for a kind of problem that has none.</summary>
    public static ImmutableArray<PointDefect> PointDefectsOf(Problem problem) =>
        problem is PointDefectProblem pointDefects ? pointDefects.Defects : [];

    public Problem Read(JobTable job)
    {
        var problem = ReadKind(job);
        SmearingKey.Check(job.Table("electrons"), problem);
        return problem;
    }

    private Problem ReadKind(JobTable job)
    {
        var electrons = job.Table("electrons");
        var domain = job.Table("domain");
        var taskTable = job.Table("task");
        FiniteElementReader.CheckMoleculeIsAlone(job);

        long? atoms = DomainKeys.Atoms(domain);
        Int3? repeat = DomainKeys.Repeat(domain);
        if (atoms is not null)
            domain.Forbid("cannot go with atoms: a domain is embedded or periodic, not both", "repeat");

        var extended = ExtendedDefectReader.For(job, host);
        bool isExtended = extended is not null;
        var defects = isExtended ? [] : new DefectReader(host, latticeIsGuess, potentials).Read(job, repeat);

        bool hasDomain = atoms is not null || repeat is not null || isExtended;
        Method? givenMethod = ReadMethod(electrons);
        var model = ReadModel(electrons, domain);
        double? radius = DomainKeys.Radius(domain);
        var task = TaskKeys.Read(taskTable);
        model = model with { Overrides = NumericsKeys.Read(job.Table("numerics")) };
        bool isSmall =
            repeat is { } cells
            && !new QuadratureSupercellProblem(model, defects, cells) { Relax = task.Relax }.IsWideEnough;
        var method = givenMethod ?? DefaultMethod(job, needsQuadrature: hasDomain && !isSmall);

        if (method == Method.FiniteElement)
            return WithTask(FiniteElementReader.Read(job, model, task), task);

        FiniteElementReader.CheckNotNeeded(job, host, defects);
        DomainKeys.CheckStrain(domain, model.Strain);
        if (extended is not null)
            return WithTask(extended.Read(job, model, method, task, radius), task);

        DomainKeys.ForbidRadius(domain);
        task.CheckSpectrumSites();
        if (atoms is not null)
            return WithTask(EmbeddedDefectReader.Read(job, model, method, task, defects, atoms.Value), task);

        // By k-points, a supercell without defects is only its unit cell.
        if (repeat is not null && (method != Method.Bloch || !defects.IsEmpty))
            return WithTask(SupercellReader.Read(job, model, method, task, defects, repeat.Value), task);

        if (defects.IsEmpty)
            return WithTask(PerfectCellReader.Read(job, model, method, task, repeat), task);

        throw job.Refusal(
            "domain",
            "defects need one; add [domain] with atoms = 1e6, or with repeat = [3, 3, 2]"
        );
    }

    private static Method? ReadMethod(JobTable electrons)
    {
        if (electrons.Choice("method", [.. JobKeys.Methods.Values]) is not { } name)
            return null;

        return JobKeys.Methods.Single(method => method.Value == name).Key;
    }

    private Method DefaultMethod(JobTable job, bool needsQuadrature)
    {
        if (FiniteElementReader.IsNeeded(job, host.Species))
            return Method.FiniteElement;

        return needsQuadrature ? Method.Gauss : Method.Bloch;
    }

    private Model ReadModel(JobTable electrons, JobTable domain)
    {
        string? accuracy = electrons.Choice("accuracy", [.. Accuracy.All.Select(level => level.Name)]);
        return new Model(host, SmearingKey.Read(electrons))
        {
            Functional = functional,
            Accuracy = Accuracy.All.SingleOrDefault(level => level.Name == accuracy, Accuracy.Normal),
            Strain = DomainKeys.Strain(domain),
        };
    }

    /// <summary>Sets what many kinds of problem have in common.</summary>
    private Problem WithTask(Problem problem, TaskKeys task)
    {
        if (problem is CrystalProblem inCrystal)
            problem = inCrystal with { FindLattice = latticeIsGuess, Elastic = task.Elastic };

        if (problem is GridProblem onGrid)
            problem = onGrid with { SpectrumSites = task.SpectrumSites };

        return problem with
        {
            Relax = task.Relax,
        };
    }
}
