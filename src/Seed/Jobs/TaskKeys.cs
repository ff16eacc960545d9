using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Seed.Jobs;

/// <summary>The keys of [task], and the checks of them that several kinds of problem make.</summary>
internal sealed class TaskKeys
{
    private const int MostSpectra = 100;

    /// <summary>In units of the cell's vectors.</summary>
    private const double FurthestSite = 1000;

    private readonly JobTable table;
    private readonly bool? binding;

    private TaskKeys(JobTable table)
    {
        this.table = table;
        binding = table.Flag("binding");
        SpectrumSites = [.. table.Vectors("ldos_sites") ?? []];
        Relax = table.Flag("relax") ?? false;
        Elastic = table.Flag("elastic") ?? false;
        ErrorBar = table.Flag("error_bar") ?? false;
        FrozenCore = table.Flag("frozen_core") ?? false;
    }

    public ImmutableArray<Vec3> SpectrumSites { get; }

    public bool Relax { get; }

    public bool Elastic { get; }

    public bool ErrorBar { get; }

    public bool FrozenCore { get; }

    public static TaskKeys Read(JobTable task) => new(task);

    /// <summary>By default a binding energy is wanted, unless a defect could not stand alone.</summary>
    public bool WantsBinding(Crystal host, ImmutableArray<PointDefect> defects) =>
        binding ?? !DefectGeometry.SharesASite(host, defects);

    public void CheckSpectrumSites()
    {
        if (SpectrumSites.Length > MostSpectra || SpectrumSites.Any(site => site.MaxAbs > FurthestSite))
        {
            throw table.Refusal(
                "ldos_sites",
                $"takes up to {MostSpectra} sites, within {FurthestSite} cells of the origin"
            );
        }
    }

    /// <summary>Refuses error_bar = true, for a problem that can have no error bar.</summary>
    public void ForbidErrorBar()
    {
        if (ErrorBar)
        {
            throw table.Refusal(
                "error_bar",
                "is for the formation energy of point defects by a quadrature method"
            );
        }
    }
}
