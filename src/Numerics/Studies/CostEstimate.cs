using System.Diagnostics;
using Dft.Numerics.Corrector;
using Dft.Numerics.Grids;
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

    /// <summary>The same for a cell at full resolution, with the two that the stress costs.</summary>
    private const int FullResolutionPasses = 9;

    /// <summary>What a point's samples and its entity take, in fields.</summary>
    private const double SampleFields = 500;

    /// <summary>The peak, in bytes. It is found from counts alone, so a job that is far too large is refused at once.</summary>
    public static double Memory(Study study)
    {
        var rules = new Rules(study);
        if (study.IsFullResolution) return Runtime + 8 * (FieldsPerPoint + SampleFields) * rules.FullResolution().Cell.Grid.Product;
        var cell = study.Method == Method.Bloch ? rules.Bloch() : rules.Predictor();
        double orbitals = 16 * 1.5 * OrbitalValues(study, cell, out _);
        if (study.Method == Method.Bloch) return Runtime + orbitals;
        var settings = rules.Defect(cell);
        Vec3 repeat = study.Repeat ?? DefectCell.WindowAround(study.Crystal, settings.Quadrature.CellGrid, study.Defects, rules.WindowRadius(settings));
        return Runtime + orbitals + 8 * FieldsPerPoint * repeat.X * repeat.Y * repeat.Z * cell.Grid.Product;
    }

    /// <summary>Times the quadratures here, and scales the k-point solver's work by the same machine's speed.</summary>
    public static double Seconds(Study study, UnitCellSettings cell, CoarseGrainedPlan? plan)
    {
        var gauge = new QuadratureSetup(new(8 * Mat3.Identity, Mat3.Identity, 12 * Int3.One), 12, 10, 30);
        double arm = Time(gauge, NonlocalPotential.None).PerPointStep / gauge.Stencil().Arms().Count();

        // A solve costs, for each value of each orbital, about 10,000 arms of the stencil for transforms, as much for projectors, and 100 a band for products.
        double solves = (study.IsFullResolution ? 0 : 1) + (study.FindLattice ? 10 : 0) + (study.NeedsElasticity ? 25 : 0) + (study is { Relax: true, Method: Method.Bloch } ? 6 : 0);
        double cells = solves == 0 ? 0 : solves * arm * OrbitalValues(study, cell, out int bands) * ((study.Crystal.IsNonlocal ? 20_000 : 10_000) + 100.0 * bands);
        double Quadrature(QuadratureSetup setup) => Time(setup, NonlocalPotential.Of(study.Crystal, setup.CellGrid)).PerQuadrature;
        if (study.IsFullResolution)
        {
            int points = new Orbits(cell.Grid, new UnitCellProblem(study.Crystal, study.Deformation, cell).Symmetries()).Representatives.Length;
            return cells + FullResolutionPasses * (study.Relax ? 6 : 1) * points * Quadrature(new Rules(study).FullResolution().Quadrature);
        }

        if (plan is null) return cells;
        double passes = (LoopPasses + plan.Settings.CouplingPoints) * (study.ErrorBar ? 10 : 1) + (study.Relax ? RelaxationPasses : 0);
        return cells + passes * (plan.Sampling.Points.Length * Quadrature(plan.Settings.Quadrature)
            + (plan.Settings.FermiSurface is { } wide ? plan.Sampling.Covering(plan.Block, wide.CellGrid.Counts).Fade.Length * Quadrature(wide) : 0));
    }

    private static (double PerQuadrature, double PerPointStep) Time(QuadratureSetup setup, NonlocalPotential nonlocal)
    {
        var kernel = VectorKernel.Create(setup, LanczosKernel.WidestVectorBits);
        var potential = PotentialField.From(setup.CellGrid.Counts, new double[setup.CellGrid.Size]) with { Nonlocal = nonlocal };
        if (!nonlocal.Atoms.IsEmpty) kernel.Run(potential, default);
        var (before, clock) = (kernel.PointSteps, Stopwatch.StartNew());
        int runs = 0;
        for (; runs == 0 || clock.ElapsedMilliseconds < 50; runs++) kernel.Run(potential, default);
        return (clock.Elapsed.TotalSeconds / runs, clock.Elapsed.TotalSeconds / (kernel.PointSteps - before));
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
