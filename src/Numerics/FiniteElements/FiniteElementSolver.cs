using System.Runtime.Intrinsics;
using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements;

/// <summary>Kohn-Sham on spectral finite elements, for a molecule or a periodic cell, with bare nuclei, pseudopotentials or both.</summary>
internal static class FiniteElementSolver
{
    /// <param name="problem">What to solve, with its <see cref="FiniteElementSettings"/>. The solution is a pure function of it.</param>
    /// <param name="onIteration">Told each iteration's number and residual.</param>
    public static UnitCellSolution Solve(UnitCellProblem problem, Action<int, double>? onIteration = null)
    {
        var (crystal, settings, elements) = (problem.Crystal, problem.Settings, problem.Settings.FiniteElements!);
        var system = new MeshedAtoms(crystal, elements, settings.Functional);
        var interaction = new MeshInteraction(system, settings.Functional);
        var symmetry = new MeshSymmetry(system.Quadrature, settings.UseSymmetry ? SpaceGroup.Of(crystal) : [SymmetryOperation.Identity]);
        var state = MeshGroundState.Find(system, interaction, symmetry, settings, freezeCores: false, onIteration);
        var frozen = elements.FrozenCore && state.Converged ? MeshGroundState.Find(system, interaction, symmetry, settings, freezeCores: true, onIteration) : null;
        var (bands, variations) = (state.Bands, new ConfigurationalForces(system, state.Bands, state.Density, state.Response));

        // A crystal's levels are measured as the k-point solver's are. A molecule's are from the vacuum.
        double zero = elements.Isolated ? 0 : system.Atoms.Sum(atom => atom.Kind.CloudShift) / crystal.Volume;
        double[] levels = elements is { Isolated: true, SpectrumSplitting: false } ? bands.Subspace(0).Levels : [];
        return new()
        {
            Converged = (frozen ?? state).Converged,
            Iterations = state.Residuals.Length + (frozen?.Residuals.Length ?? 0),
            Residuals = (frozen is { Converged: false } ? frozen : state).Residuals,
            FreeEnergy = state.FreeEnergy,
            Entropy = bands.Trace(bands.Statistics.Entropy),
            FermiLevel = bands.Statistics.FermiLevel - zero,
            LowestLevel = bands.LowestLevel - zero,
            Gap = bands.Gap,
            Forces = [.. SpaceGroup.Symmetrise(crystal, symmetry.Group, variations.Forces)],
            Stress = elements.Isolated ? default : SpaceGroup.Symmetrise(crystal.Cell, symmetry.Group, variations.StrainDerivative) / crystal.Volume,
            Density = [.. OnGrid(system, elements, state.Response.Excess, settings.Grid)],
            Potential = [],
            Compressibility = [],
            SmearingDerivative = [],
            ProjectorForces = [],
            ExchangedIonEnergies = [],
            Mesh = new(
                symmetry.SymmetriseIntervals(ErrorIndicator.Of(system.Mesh, bands, state.Response.Hartree)), bands.Basis(0).Size - system.Mesh.Size,
                [.. levels.Take(levels.Count(level => bands.Statistics.Occupation(level) > 1e-4) + 1)],
                bands.ExpansionDegree, frozen is null ? null : Compare(system.Quadrature, symmetry, state, frozen)),
        };
    }

    private static FrozenCoreErrors Compare(MeshQuadrature quadrature, MeshSymmetry symmetry, MeshGroundState free, MeshGroundState frozen)
    {
        var bands = free.Bands;
        double[] Density(Func<int, List<Complex4[]>> orbitals) => symmetry.Symmetrise(bands.Density(withSlopes: false, k => bands.Weighted(k, orbitals(k))))[0];
        double Error(double[] exact, double[] other) => Fields.Subtract(other, exact) is var error ? Math.Sqrt(quadrature.Integrate(error, error) / quadrature.Integrate(exact, exact)) : 0;
        return new(
            Error(Density(k => FrozenCore.Relaxed(bands.Basis(k), (ConjugateGradients)bands.Subspace(k), bands.CoreStates)), Density(k => FrozenCore.Orbitals(bands.Basis(k)))),
            Error(free.Density[0], frozen.Density[0]), frozen.FreeEnergy - free.FreeEnergy);
    }

    /// <summary>The density on a uniform grid over the cell, or over a molecule's mesh, to be looked at: the clouds, and the excess as the mesh holds it.</summary>
    private static double[] OnGrid(MeshedAtoms system, FiniteElementSettings elements, double[] excess, Int3 counts)
    {
        var (mesh, corner) = (system.Mesh, elements.Isolated ? elements.Corner : default);
        var toGrid = mesh.Axes.Select((axis, a) => new LineOperator(axis.Interpolation(
            [.. Enumerable.Range(0, counts[a]).Select(i => (corner[a] + elements.Extent[a] * i / counts[a]) * mesh.Cell[a].Length)]))).ToArray();
        var values = new Complex4[counts.Product];
        LineOperator.Product(toGrid[0], toGrid[1], toGrid[2], system.Quadrature.Project(excess), values);
        var (density, steps) = (Array.ConvertAll(values, value => value.Re.ToScalar()), Mat3.Diagonal(elements.Extent.Over(counts)) * mesh.Cell);
        foreach (var (kind, position) in system.Atoms)
        {
            var (centre, reach) = ((position - corner * mesh.Cell) * steps.Inverse, Lattice.Reach(steps, kind.Cloud.Radius));
            foreach (var point in Int3.Between((centre - reach).Ceiling(), (centre + reach).Floor()).Where(point => mesh.Periodic || counts.PointAt(counts.IndexOf(point)) == point))
                density[counts.IndexOf(point)] += kind.Cloud[((point - centre) * steps).Length];
        }

        return density;
    }
}
