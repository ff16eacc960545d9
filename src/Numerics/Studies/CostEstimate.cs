using System.Diagnostics;
using Dft.Numerics.Corrector;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>Forecasts of a study's memory, and of its time on this machine.</summary>
internal static class CostEstimate
{
    private const double Runtime = 200e6;

    /// <summary>Fields of the block that are alive at once, the mixer's history and the collector's slack included.</summary>
    private const double FieldsPerPoint = 70;

    /// <summary>The same while a defect relaxes, when the mixer's history is kept from step to step.</summary>
    private const double RelaxedFieldsPerPoint = 330;

    /// <summary>Passes over the sampling points that a self-consistency loop, and then a relaxation, typically take.</summary>
    public const int LoopPasses = 4, RelaxationPasses = 10;

    /// <summary>The same for a dislocation's relaxation.</summary>
    private const int LinePasses = 30;

    /// <summary>What the search for a lattice, and the elastic constants with their lower symmetry, cost in solves of the perfect cell.</summary>
    private const int LatticeSolves = 6, ElasticSolves = 25;

    /// <summary>The share of its passes that a run needs if it goes on from one of another size.</summary>
    private const double ResizedShare = 0.15;

    private const double StartSeconds = 3;

    /// <summary>What a multiply-add of the finite elements takes, in arms of the stencil.</summary>
    private const double ArmsPerMultiplyAdd = 3;

    /// <summary>The same for a cell at full resolution, with the two that the stress costs.</summary>
    private const int FullResolutionPasses = 9;

    /// <summary>What a point's samples and its entity take, in fields.</summary>
    private const double SampleFields = 500;

    /// <summary>The peak, in bytes. It is found from counts alone, so a job that is far too large is refused at once.</summary>
    public static double Memory(Study study)
    {
        if (study.Method == Method.FiniteElement) return Runtime + MeshCost.OfFirst(study).Max(cost => cost.Bytes);
        var extendedCore = study.Line()?.ExtendedCore ?? study.Plane()?.ExtendedCore;
        study = study.Oriented();
        var rules = new Rules(study);
        if (study.IsFullResolution) return Runtime + 8 * (FieldsPerPoint + SampleFields) * rules.FullResolution().Cell.Grid.Product;
        var cell = study.Method == Method.Bloch ? rules.Bloch() : rules.Predictor();
        double orbitals = 16 * 1.5 * OrbitalValues(study, cell, out _);
        if (study.Method == Method.Bloch) return Runtime + orbitals;
        var settings = rules.Defect(cell);
        Vec3 repeat = study.Repeat ?? (extendedCore is null ? null : (Int3?)ExtendedPlan.Layout(study, cell, extendedCore).Repeat)
            ?? DefectCell.WindowAround(study.Crystal, settings.Quadrature.CellGrid, study.Defects, rules.WindowRadius(settings));
        return Runtime + orbitals + 8 * (study.Relax ? RelaxedFieldsPerPoint : FieldsPerPoint) * repeat.X * repeat.Y * repeat.Z * cell.Grid.Product;
    }

    /// <summary>The time of a job's runs. It times the quadratures here, and scales the k-point solver's work by the same machine's speed.</summary>
    public static double Seconds(IReadOnlyList<(Study Study, UnitCellSettings Cell, CoarseGrainedPlan? Plan)> runs, int threads)
    {
        var gauge = new QuadratureSetup(new(8 * Mat3.Identity, Mat3.Identity, 12 * Int3.One), 12, 10, 30);
        double arm = Time(gauge, NonlocalPotential.None).PerPointStep / gauge.Stencil().Arms().Count();
        var timed = new Dictionary<QuadratureSetup, double>();
        double Quadrature(Study study, QuadratureSetup setup) => timed.TryGetValue(setup, out double known) ? known : timed[setup] = Time(setup, NonlocalPotential.Of(study.Crystal, setup.CellGrid)).PerQuadrature;
        return StartSeconds + runs.Select((run, i) =>
        {
            var (study, earlier) = (run.Study.Oriented(), runs.Take(i).Select(other => other.Study).ToList());
            bool knowsCells = earlier.Exists(other => (other.Accuracy, other.Smearing, other.Strain, other.Method) == (study.Accuracy, study.Smearing, study.Strain, study.Method));
            double cells = knowsCells && study.UsesQuadrature ? 0 : arm * CellWork(run.Study, run.Cell);
            return cells + (earlier.Exists(run.Study.IsResized) ? ResizedShare : 1) * Passes(study, run.Cell, run.Plan, setup => Quadrature(study, setup));
        }).Sum() / threads;
    }

    /// <summary>In arms of the stencil. A solve costs, for each value of each orbital, about 10,000 for transforms, as much for projectors, and 100 a band for products.</summary>
    private static double CellWork(Study study, UnitCellSettings cell)
    {
        if (study.Method == Method.FiniteElement) return ArmsPerMultiplyAdd * MeshWork(study);
        static double Solve(Study problem, UnitCellSettings settings) => OrbitalValues(problem, settings, out int bands) * ((problem.Crystal.IsNonlocal ? 20_000 : 10_000) + 100.0 * bands);
        double Alone(Study problem) => Solve(problem, new Rules(problem).Bloch());
        var rules = new Rules(study);
        double own = study.IsFullResolution ? 0 : study.Method != Method.Bloch ? 1 : study.Fault is { } fault ? (fault.Steps + 1) / 2.0 : study.Relax ? 7 : 1;
        return (own == 0 ? 0 : own * Solve(study.Oriented(), cell)) + (study.FindLattice ? LatticeSolves * Alone(rules.Alone(study.Crystal)) : 0)
            + (study.NeedsElasticity ? ElasticSolves * Alone(rules.Alone(Crystals.PrimitiveCell.Of(study.Crystal, 0))) : 0)
            + (study.Line()?.SplittingPlane() is { } plane ? Alone(rules.Alone(plane.Cell) with { Accuracy = Accuracy.Draft, Fault = new(default, default, null, 1) }) : 0);
    }

    /// <summary>In multiply-adds, if the first mesh needs one refinement.</summary>
    private static double MeshWork(Study study)
    {
        static double Work(Study problem, int solves) => MeshCost.OfFirst(problem).Zip([solves, 1], (cost, count) => count * cost.MultiplyAdds).Sum();
        return Work(study, (study.Relax ? 6 : 1) + (study.Isolated ? 2 : 0) + (study.FrozenCore ? 2 : 0) + (study.FindLattice ? LatticeSolves : 0))
            + (study.Elastic ? Work(new Rules(study).Alone(Crystals.PrimitiveCell.Of(study.Crystal, 0)), ElasticSolves) : 0);
    }

    private static double Passes(Study study, UnitCellSettings cell, CoarseGrainedPlan? plan, Func<QuadratureSetup, double> quadrature)
    {
        if (study.IsFullResolution)
        {
            int points = new Orbits(cell.Grid, new UnitCellProblem(study.Crystal, study.Deformation, cell).Symmetries()).Representatives.Length;
            return FullResolutionPasses * (study.Relax ? 6 : 1) * points * quadrature(new Rules(study).FullResolution().Quadrature);
        }

        if (plan is null) return 0;

        // An extended defect's energy needs more points than its forces. A fault is a calculation for each slip, but its carried baseline shortens their loops.
        int slips = study.Fault?.Steps ?? 1;
        double passes = study.IsExtended ? 1.6 * LoopPasses * (slips + 1) / 2 + (!study.Relax ? 0 : study.Fault is null ? LinePasses : slips * RelaxationPasses)
            : ((LoopPasses + plan.Settings.CouplingPoints) * (study.ErrorBar ? 10 : 1) + (study.Relax ? RelaxationPasses : 0)) * (study.HasBinding ? 1.3 : 1);
        return passes * (plan.Sampling.Points.Length * quadrature(plan.Settings.Quadrature)
            + (plan.Settings.FermiSurface is { } wide ? plan.Sampling.Covering(plan.Block, wide.CellGrid.Counts).Fade.Length * quadrature(wide) : 0));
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
        Vec3 repeat = study.Method != Method.Bloch || study.IsPerfect ? Int3.One : study.Repeat ?? new(1, 1, new Rules(study).SlabCells);
        double cells = repeat.X * repeat.Y * repeat.Z;
        var ladder = new Rules(study).KMeshLadder();
        var mesh = ((Vec3)ladder[Math.Min(1, ladder.Length - 1)]).Over(repeat).Ceiling();
        var group = repeat != Int3.One && study.Defects.Length != 1 ? [Crystals.SymmetryOperation.Identity] : new UnitCellProblem(study.Crystal, study.Deformation, cell).Symmetries();
        double kPoints = mesh.Product > Limits.KPoints ? mesh.Product / 48.0 : KMesh.Irreducible(mesh, group).Length;
        bands = (int)Math.Min(1e6, cells * BandStructure.BandsFor(study.Crystal, study.Smearing));
        return (kPoints + 4) * bands * cells * cell.Grid.Product;
    }
}
