using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// Solves the Kohn-Sham problem on spectral finite elements (the paper, §3 and §4), for a molecule or a
/// periodic cell, with bare nuclei, pseudopotentials or both.
/// </summary>
internal static class FiniteElementSolver
{
    /// <summary>A molecule's level is reported as filled if its occupation is above this.</summary>
    private const double LeastReportedOccupation = 1e-4;

    /// <param name="problem">
    /// What to solve, with its <see cref="FiniteElementSettings"/>. The solution is a pure function of it.
    /// </param>
    /// <param name="onIteration">Is told each iteration's number and residual.</param>
    public static UnitCellSolution Solve(UnitCellProblem problem, Action<int, double>? onIteration = null)
    {
        Crystal crystal = problem.Crystal;
        UnitCellSettings settings = problem.Settings;
        FiniteElementSettings elements = settings.FiniteElements!;

        var system = new MeshedAtoms(crystal, elements, settings.Functional);
        var interaction = new MeshInteraction(system, settings.Functional);
        var group = settings.UseSymmetry ? SpaceGroup.Of(crystal) : [SymmetryOperation.Identity];
        var symmetry = new MeshSymmetry(system.Quadrature, group);
        MeshGroundState FindGroundState(bool freezeCores) =>
            MeshGroundState.Find(system, interaction, symmetry, settings, freezeCores, onIteration);

        MeshGroundState state = FindGroundState(freezeCores: false);
        bool comparesFrozenCores = elements.FrozenCore && state.Converged;
        MeshGroundState? frozen = comparesFrozenCores ? FindGroundState(freezeCores: true) : null;

        MeshBands bands = state.Bands;
        var derivatives = new ConfigurationalForces(system, bands, state.Density, state.InteractionTerms);
        var errorsBySlab = ErrorIndicator.Of(system.Mesh, bands, state.InteractionTerms.Hartree);
        double zeroOfEnergy = ZeroOfEnergy(system);
        return new UnitCellSolution
        {
            Converged = (frozen ?? state).Converged,
            Iterations = state.Residuals.Length + (frozen?.Residuals.Length ?? 0),
            Residuals = frozen is { Converged: false } ? frozen.Residuals : state.Residuals,
            FreeEnergy = state.FreeEnergy,
            Entropy = bands.Trace(bands.Statistics.Entropy),
            FermiLevel = bands.Statistics.FermiLevel - zeroOfEnergy,
            LowestLevel = bands.LowestLevel - zeroOfEnergy,
            Gap = bands.Gap,
            Forces = [.. SpaceGroup.Symmetrise(crystal, symmetry.Group, derivatives.Forces)],
            Stress = elements.Isolated ? default : Stress(crystal, symmetry, derivatives.StrainDerivative),
            Density =
            [
                .. DensityOnGrid.Sample(system, elements, state.InteractionTerms.Excess, settings.Grid),
            ],
            Potential = [],
            Compressibility = [],
            SmearingDerivative = [],
            ProjectorForces = [],
            ExchangedIonEnergies = [],
            Mesh = new MeshDiagnostics(
                Errors: symmetry.SymmetriseIntervals(errorsBySlab),
                Enrichments: bands.Basis(0).Size - system.Mesh.Size,
                Levels: ReportedLevels(bands, elements),
                ExpansionDegree: bands.ExpansionDegree,
                FrozenCore: frozen is null ? null : CompareCores(system.Quadrature, symmetry, state, frozen)
            ),
        };
    }

    /// <summary>
    /// A crystal's levels are measured from the k-point solver's zero, and a molecule's from the vacuum.
    /// </summary>
    private static double ZeroOfEnergy(MeshedAtoms system)
    {
        if (!system.Mesh.Periodic)
            return 0;
        return system.Atoms.Sum(atom => atom.Kind.CloudShift) / system.Crystal.Volume;
    }

    private static Mat3 Stress(Crystal crystal, MeshSymmetry symmetry, Mat3 strainDerivative) =>
        SpaceGroup.Symmetrise(crystal.Cell, symmetry.Group, strainDerivative) / crystal.Volume;

    /// <summary>A molecule's filled levels and its lowest empty one, if it was diagonalised.</summary>
    private static ImmutableArray<double> ReportedLevels(MeshBands bands, FiniteElementSettings elements)
    {
        if (!elements.Isolated || elements.SpectrumSplitting)
            return [];

        double[] levels = bands.Subspace(0).Levels;
        int filled = levels.Count(level => bands.Statistics.Occupation(level) > LeastReportedOccupation);
        return [.. levels.Take(filled + 1)];
    }

    /// <summary>The errors of the frozen core, against the all-electron solution (the paper, §3.3).</summary>
    private static FrozenCoreErrors CompareCores(
        MeshQuadrature quadrature,
        MeshSymmetry symmetry,
        MeshGroundState allElectron,
        MeshGroundState frozen
    )
    {
        MeshBands bands = allElectron.Bands;
        List<Complex4[]> RelaxedCores(int k)
        {
            var solution = (ConjugateGradients)bands.Subspace(k);
            return FrozenCore.RelaxedOrbitals(bands.Basis(k), solution, bands.CoreStates);
        }

        List<Complex4[]> FreeAtomCores(int k) => FrozenCore.FreeAtomOrbitals(bands.Basis(k));

        double[] relaxedCoreDensity = symmetry.Symmetrise(bands.DensityOfFull(RelaxedCores))[0];
        double[] frozenCoreDensity = symmetry.Symmetrise(bands.DensityOfFull(FreeAtomCores))[0];
        return new FrozenCoreErrors(
            CoreDensityError: RelativeError(quadrature, relaxedCoreDensity, frozenCoreDensity),
            DensityError: RelativeError(quadrature, allElectron.Density[0], frozen.Density[0]),
            EnergyError: frozen.FreeEnergy - allElectron.FreeEnergy
        );
    }

    /// <summary>‖approximate − exact‖ / ‖exact‖, in the L² norm.</summary>
    private static double RelativeError(MeshQuadrature quadrature, double[] exact, double[] approximate)
    {
        double[] error = Fields.Subtract(approximate, exact);
        return Math.Sqrt(quadrature.Integrate(error, error) / quadrature.Integrate(exact, exact));
    }
}
