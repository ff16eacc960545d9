using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;

namespace Dft.Numerics.UnitCell;

/// <summary>Periodic Kohn-Sham with k-points. The free energy is F = Σ ω(ε) + μN − ∫ ρV + E_interaction[ρ].</summary>
internal static class UnitCellSolver
{
    /// <param name="problem">What to solve. The solution is a pure function of it.</param>
    /// <param name="onIteration">Told each iteration's number and residual.</param>
    public static UnitCellSolution Solve(UnitCellProblem problem, Action<int, double>? onIteration = null)
    {
        var (crystal, settings, space, group) = (problem.Crystal, problem.Settings, new FourierGrid(problem.Grid), problem.Symmetries());
        var interaction = new Interaction(space, crystal, settings.Functional);
        var bands = new BandStructure(space, crystal, settings, group);
        var preconditioner = new ElectronGas(crystal.MeanDensity, settings.Smearing).Preconditioner(space.Wavenumbers);
        preconditioner[0] = 1;

        bool warm = !problem.StartingPotential.IsEmpty;
        double[] potential = warm ? [.. problem.StartingPotential]
            : space.Transform.Convolve(interaction.Potential([.. Enumerable.Repeat(crystal.MeanDensity, space.Grid.Size)]), preconditioner);
        var mixer = PulayMixer.Empty;
        double residual = warm ? 3e-4 : 1e-2;
        List<double> residuals = [];
        for (int iteration = 1; ; iteration++)
        {
            // The orbitals' residual is taken before their last filter, which gains them about another digit.
            bands.Solve(potential, Math.Max(residual, settings.Tolerance));
            var density = bands.Density(bands.Statistics.Occupation);
            var step = space.Transform.Convolve(Fields.Subtract(interaction.Potential(density), potential), preconditioner);
            residual = Fields.RootMeanSquare(step);
            residuals.Add(residual);
            onIteration?.Invoke(iteration, residual);

            bool converged = residual < settings.Tolerance && bands.Residual < 10 * settings.Tolerance;
            if (!converged && iteration < settings.MaxIterations)
            {
                mixer = mixer.With(potential, step);
                potential = mixer.NextInput();
                continue;
            }

            var statistics = bands.Statistics;
            var nonlocal = bands.ProjectorTerms(crystal, statistics.Occupation);
            var projectorForces = SpaceGroup.Symmetrise(crystal, group, Array.ConvertAll(nonlocal, term => term.Force));

            // The k-points are reduced by symmetry, so a guest is tried at every image of its place.
            double Tried(ExchangedIon guest, Func<double, double> function) => bands.ProjectorTerms(
                crystal with { Atoms = [.. SpaceGroup.Orbit(group, crystal.Atoms[guest.Atom].Fractional + guest.Offset).Select(place => new Atom(guest.Ion, place))] }, function).Average(term => term.Energy);
            return new()
            {
                Converged = converged,
                Iterations = iteration,
                Residuals = [.. residuals],
                FreeEnergy = bands.Trace(statistics.GrandPotential) + statistics.FermiLevel * crystal.Electrons
                    - space.Integrate(density, potential) + interaction.Energy(density),
                Entropy = bands.Trace(statistics.Entropy),
                FermiLevel = statistics.FermiLevel,
                LowestLevel = bands.LowestLevel,
                Gap = bands.Gap,
                Forces = [.. Vec3.Add(projectorForces, SpaceGroup.Symmetrise(crystal, group, interaction.Forces(density, [.. Enumerable.Range(0, crystal.Atoms.Length)])))],
                Stress = SpaceGroup.Symmetrise(
                    crystal.Cell, group, bands.StrainDerivative() + ProjectorTerm.Sum(nonlocal).StrainDerivative + interaction.StrainDerivative(density)) / crystal.Volume,
                Density = [.. density],
                Potential = [.. potential],
                Compressibility = [.. bands.Density(statistics.Susceptibility)],
                SmearingDerivative = [.. bands.Density(statistics.SmearingDerivative)],
                ProjectorForces = [.. projectorForces],
                ExchangedIonEnergies = [.. problem.ExchangedIons.Select(guest => new Thermal(Tried(guest, statistics.Occupation), Tried(guest, statistics.SmearingDerivative)))],
            };
        }
    }
}
