using System.Diagnostics;
using Dft.Numerics.Corrector;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>Forecasts of a study's memory, and of its time on one thread of this machine.</summary>
internal static class CostEstimate
{
    private const double Runtime = 200e6;

    /// <summary>Fields of the block that are alive at once, the mixer's history and the collector's slack included.</summary>
    private const double FieldsPerPoint = 70;

    /// <summary>Passes over the sampling points that a self-consistency loop, and then a relaxation, typically take.</summary>
    public const int LoopPasses = 4, RelaxationPasses = 10;

    /// <summary>The peak, in bytes. It is found from counts alone, so a job that is far too large is refused at once.</summary>
    public static double Memory(Study study)
    {
        var rules = new Rules(study);
        var cell = study.Method == Method.Bloch ? rules.Bloch() : rules.Predictor();
        double orbitals = 16 * 1.5 * OrbitalValues(study, cell, out _);
        if (study.Method == Method.Bloch) return Runtime + orbitals;
        var settings = rules.Defect(cell);
        Vec3 repeat = study.Repeat ?? DefectCell.WindowAround(study.Crystal, settings.Quadrature.CellGrid, study.Defects, rules.WindowRadius(settings));
        return Runtime + orbitals + 8 * FieldsPerPoint * repeat.X * repeat.Y * repeat.Z * cell.Grid.Product;
    }

    /// <summary>Times one quadrature here, and scales the k-point solver's work by the same machine's speed.</summary>
    public static double Seconds(Study study, UnitCellSettings cell, CoarseGrainedPlan? plan)
    {
        var setup = plan?.Settings.Quadrature ?? new(new(8 * Mat3.Identity, Mat3.Identity, 12 * Int3.One), 12, 10, 30);
        var kernel = LanczosKernel.Create(setup, LanczosKernel.WidestVectorBits);
        var (before, clock) = (kernel.PointSteps, Stopwatch.StartNew());
        int runs = 0;
        for (; runs == 0 || clock.ElapsedMilliseconds < 50; runs++) kernel.Run(new(Int3.One, [0]), default);
        double quadrature = clock.Elapsed.TotalSeconds / runs;
        double arm = clock.Elapsed.TotalSeconds / (kernel.PointSteps - before) / setup.Stencil().Arms().Count();

        // A solve costs, for each value of each orbital, about 10,000 arms of the stencil for transforms and 100 a band for products.
        double solve = arm * OrbitalValues(study, cell, out int bands) * (10_000 + 100.0 * bands);
        double solves = 1 + (study.FindLattice ? 10 : 0) + (study.NeedsElasticity ? 25 : 0) + (study.Relax && plan is null ? 6 : 0);
        double passes = plan is null ? 0 : (LoopPasses + plan.Settings.CouplingPoints) * (study.ErrorBar ? 10 : 1) + (study.Relax ? RelaxationPasses : 0);
        return solve * solves + passes * quadrature * (plan?.Sampling.Points.Length ?? 0);
    }

    private static double OrbitalValues(Study study, UnitCellSettings cell, out int bands)
    {
        Vec3 repeat = study.Method == Method.Bloch && !study.Defects.IsEmpty ? study.Repeat ?? Int3.One : Int3.One;
        double cells = repeat.X * repeat.Y * repeat.Z;
        var ladder = new Rules(study).KMeshLadder();
        var mesh = ((Vec3)ladder[Math.Min(1, ladder.Length - 1)]).Over(repeat).Ceiling();
        var group = new UnitCellProblem(study.Crystal, study.Deformation, cell).Symmetries();
        double kPoints = mesh.Product > Limits.KPoints ? mesh.Product / 48.0 : KMesh.Irreducible(mesh, group).Length;
        bands = (int)Math.Min(1e6, cells * BandStructure.BandsFor(study.Crystal, study.Smearing));
        return (kPoints + 4) * bands * cells * cell.Grid.Product;
    }
}
