using System.Security.Cryptography;
using Dft.Actors.Coordination;
using Dft.Actors.Protocol;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Studies;
using Dft.Numerics.UnitCell;
using Dft.Numerics.Workflows;
using Google.Protobuf;

namespace Dft.Actors.Studies;

/// <summary>The loops over unit-cell calculations, each of which an element entity makes.</summary>
internal sealed class UnitCells(IWorkers workforce, Notebook notebook)
{
    /// <summary>The element that stands for the far field.</summary>
    private const int FarFieldElement = 0;

    private const int ElementsPerBatch = 256;

    /// <summary>Two k-meshes of a crystal with a gap agree if their free energies per atom do to this, about 0.3 meV.</summary>
    private const double MeshAgreement = 1e-5;

    /// <summary>Batches of up to this many solves are remembered. Larger ones are a mesh's, and never recur.</summary>
    private const int LargestRemembered = 16;

    /// <summary>The studies of a sweep, and a complex and its parts, ask for the same unit cells.</summary>
    private readonly Dictionary<string, ImmutableArray<ElementSolution>> remembered = [];

    public async Task<ImmutableArray<ElementSolution>> Solve(string stage, IReadOnlyList<(int Element, ElementProblem Problem)> elements)
    {
        string? question = elements.Count > LargestRemembered ? null
            : string.Concat(elements.Select(element => Convert.ToHexString(SHA256.HashData(Encoder.Encode(element.Problem).ToByteArray()))));
        if (question is not null && remembered.TryGetValue(question, out var known)) return known;
        notebook.Report(new(stage));
        var solutions = await workforce.Solve(elements);
        notebook.CountIterations(solutions.Sum(solution => solution.Electrons.Iterations));
        foreach (var (solution, (_, problem)) in solutions.Zip(elements).Where(pair => !pair.First.Electrons.Converged))
        {
            throw solution.Steps >= problem.MaxSteps ? new NotConvergedException($"{stage}: the atoms had not come to rest after {solution.Steps} steps; raise numerics.max_relaxation_steps")
                : NotConvergedException.Loop(stage, solution.Electrons.Residual, problem.Cell.Settings.MaxIterations, problem.Cell.Settings.Tolerance);
        }

        if (question is not null) remembered[question] = solutions;
        return solutions;
    }

    public async Task<ElementSolution> Solve(string stage, ElementProblem problem) => (await Solve(stage, [(FarFieldElement, problem)]))[0];

    /// <summary>The settings of a study's own cell.</summary>
    public async Task<UnitCellSettings> Adapted(Study study) =>
        study.Method == Method.FiniteElement ? new Rules(study).OnMesh((await MeshAdaptation.Run(this, study)).Mesh) : new Rules(study).Bloch();

    /// <summary>A study's perfect crystal at its far-field strain, in the limit of dense k-points.</summary>
    public async Task<(ElementSolution Solution, UnitCellSettings Settings)> Bulk(Study study, UnitCellSettings settings)
    {
        var rules = new Rules(study);
        var ladder = rules.KMeshLadder();
        var guests = study.HasCorrector ? PointDefect.ExchangedIons(study.Crystal, study.Defects) : [];
        ElementSolution? last = null;
        for (int rung = 0; ; rung = last.Electrons.Gap > 0 ? rung + 1 : ladder.Length - 1)
        {
            settings = settings with { KMesh = ladder[rung] };
            var cell = new UnitCellProblem(study.Crystal, study.Deformation, settings) { StartingPotential = last?.Electrons.Potential ?? [], ExchangedIons = guests };
            var solution = await Solve(study.Isolated ? "molecule" : "unit cell", new ElementProblem(cell, rules.ShuffleTolerance, rules.MaxRelaxationSteps));
            if (rung == ladder.Length - 1 || (solution.Electrons.Gap > 0
                && Math.Abs(solution.Electrons.FreeEnergy - last?.Electrons.FreeEnergy ?? 1) < MeshAgreement * study.Crystal.Atoms.Length))
            {
                return (solution, settings);
            }

            last = solution;
        }
    }

    /// <summary>The crystal of the same shape that has no stress.</summary>
    public async Task<Crystal> Equilibrium(Study study)
    {
        var search = LatticeSearch.From(study.Crystal);
        Study Alone(Crystal crystal) => new Rules(study).Alone(crystal) with { Strain = default, Relax = false };
        (ElementSolution Solution, UnitCellSettings Settings)? latest = null;
        for (int step = 0; step < LatticeSearch.MostSteps; step++)
        {
            if (search.HasDrifted) (search, latest) = (LatticeSearch.From(search.Reference.Deformed(search.Deformation)), null);
            latest = latest is var (last, settings)
                ? (await Solve("equilibrium lattice", new ElementProblem(new(search.Reference, search.Deformation, settings) { StartingPotential = last.Electrons.Potential })), settings)
                : await Bulk(Alone(search.Reference), await Adapted(Alone(search.Reference)));
            var stress = latest.Value.Solution.Electrons.Stress;
            if (stress.MaxAbs < LatticeSearch.StressTolerance) return search.Reference.Deformed(search.Deformation);
            search = search.Advance(stress);
        }

        throw new NotConvergedException($"no lattice without stress was found in {LatticeSearch.MostSteps} steps; give the lattice constants");
    }

    /// <summary>The elastic response of a study's far field, with the shuffle relaxed, from the primitive cell that the mesh is made of.</summary>
    public async Task<Elasticity> Elasticity(Study study)
    {
        var alone = new Rules(study).Alone(PrimitiveCell.Of(study.Crystal, study.Defects.IsEmpty ? 0 : study.Defects[0].Site.Basis)) with { Relax = true };
        var rules = new Rules(alone);
        var (solution, settings) = await Bulk(alone, await Adapted(alone));
        var farField = new FarField(new(new(alone.Crystal, alone.Deformation, settings), rules.ShuffleTolerance), solution);
        return new(farField, await Strained("elastic constants", farField, [.. farField.Probes().Index()]));
    }

    /// <summary>Solves some elements at their strains from the far field.</summary>
    public async Task<IReadOnlyList<ElementState>> Strained(string stage, FarField farField, IReadOnlyList<(int Element, Mat3 Strain)> elements)
    {
        List<ElementState> states = [];
        // In lots, since a solution carries its fields and a state does not.
        foreach (var lot in elements.Chunk(ElementsPerBatch))
        {
            var solutions = await Solve(stage, [.. lot.Select(element => (FarFieldElement + 1 + element.Element, farField.Problem(element.Strain)))]);
            states.AddRange(lot.Zip(solutions, (element, solution) => FarField.StateOf(element.Strain, solution)));
        }

        return states;
    }

    /// <summary>The unstrained crystal with the shuffle that a strained solution found.</summary>
    public static Crystal Shuffled(Crystal crystal, Mat3 deformation, ElementSolution solution) =>
        crystal with { Atoms = crystal.Deformed(deformation).Displaced(solution.Shuffle).Atoms };
}
