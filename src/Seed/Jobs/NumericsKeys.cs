using Dft.Numerics;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Seed.Jobs;

/// <summary>The keys of [numerics], and the checks of them that several kinds of problem make.</summary>
internal static class NumericsKeys
{
    // The bounds on a grid's points along one vector of the cell.
    private const int FewestGridPoints = 4;
    private const int MostGridPoints = 512;

    private const int MostIterations = 10_000;

    public static Overrides Read(JobTable numerics)
    {
        var given = ReadGridSettings(numerics);
        CheckGrid(numerics, given);
        CheckRadii(numerics, given);
        return WithMeshSettings(numerics, given);
    }

    /// <summary>The rule of a method that is one of the two quadratures.</summary>
    public static QuadratureRule RuleOf(Method method) =>
        method == Method.Gauss ? QuadratureRule.Gauss : QuadratureRule.ClenshawCurtis;

    /// <summary>Refuses the settings of the quadratures, in a job that uses k-points alone.</summary>
    public static void ForbidQuadratureSettings(JobTable numerics, params string[] except)
    {
        string[] keys = ["box_half_width", "quadrature_order", .. JobKeys.OfCorrector.Except(except)];
        numerics.Forbid("is a setting of the method \"gauss\", and this job uses \"bloch\"", keys);
    }

    /// <summary>Refuses the settings that only point defects have, in a job with an extended one.</summary>
    public static void ForbidPointDefectSettings(JobTable numerics)
    {
        string[] keys = ["coupling_points", "share_elements"];
        numerics.Forbid("has no effect on a dislocation or a fault; remove it", keys);
    }

    private static Overrides ReadGridSettings(JobTable table)
    {
        double? Radius(string key) => table.Quantity(key, Units.Length, "1 bohr", "500 bohr");

        return new Overrides
        {
            Grid = table.Counts("grid", MostGridPoints),
            StencilOrder = (int?)table.Count("stencil_order", 2, Limits.StencilOrder),
            KMesh = table.Counts("k_mesh", most: 200),
            BoxHalfWidth = table.Quantity("box_half_width", Units.Length, "2 bohr", "100 bohr"),
            QuadratureOrder = (int?)table.Count("quadrature_order", 4, Limits.QuadratureOrder),
            WideBoxHalfWidth = table.Quantity("wide_box_half_width", Units.Length, "2 bohr", "300 bohr"),
            WideBoxGrid = table.Counts("wide_box_grid", MostGridPoints),
            ResolvedRadius = Radius("resolved_radius"),
            FullRadius = Radius("full_radius"),
            SampledRadius = Radius("sampled_radius"),
            CouplingPoints = (int?)table.Count("coupling_points", least: 1, most: 16),
            ScfTolerance = table.Quantity("scf_tolerance", Units.Energy, "1e-10 Ha", "0.01 Ha"),
            MaxScfIterations = (int?)table.Count("max_scf_iterations", 1, MostIterations),
            Symmetry = table.Flag("symmetry"),
            ForceTolerance = table.Quantity(
                "force_tolerance",
                Units.Force,
                "0.001 meV/angstrom",
                "1 eV/angstrom"
            ),
            MaxRelaxationSteps = (int?)table.Count("max_relaxation_steps", 1, MostIterations),
            ShareElements = table.Flag("share_elements"),
        };
    }

    private static Overrides WithMeshSettings(JobTable table, Overrides given)
    {
        return given with
        {
            ElementOrder = (int?)table.Count("element_order", 1, FiniteElementSettings.HighestOrder),
            ElementSize = table.Quantity("element_size", Units.Length, "0.001 bohr", "10 bohr"),
            MeshTolerance = table.Quantity("mesh_tolerance", Units.Energy, "1e-8 Ha", "1 Ha"),
            Vacuum = table.Quantity("vacuum", Units.Length, "4 bohr", "100 bohr"),
            Enrichment = table.Flag("enrichment"),
            SpectrumSplitting = table.Flag("spectrum_splitting"),
        };
    }

    private static void CheckGrid(JobTable table, Overrides given)
    {
        if (given.StencilOrder % 2 == 1)
            throw table.Refusal("stencil_order", "must be even");

        if (given.Grid is { } grid && Math.Min(grid.X, Math.Min(grid.Y, grid.Z)) < FewestGridPoints)
            throw table.Refusal("grid", $"needs at least {FewestGridPoints} points along each vector");
    }

    private static void CheckRadii(JobTable table, Overrides given)
    {
        if (given.FullRadius < given.ResolvedRadius)
            throw table.Refusal("full_radius", "must be at least resolved_radius");

        if (given.SampledRadius < (given.FullRadius ?? given.ResolvedRadius))
            throw table.Refusal("sampled_radius", "must be at least full_radius and resolved_radius");
    }
}
