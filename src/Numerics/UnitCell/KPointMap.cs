using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Scf;

namespace Dft.Numerics.UnitCell;

/// <summary>A potential, and the density of its orbitals.</summary>
internal sealed record KPointState(double[] Potential, double[] Density);

/// <summary>The Kohn-Sham map of the k-point solver. It improves the orbitals that it is given.</summary>
internal sealed class KPointMap : IKohnShamMap<KPointState>
{
    /// <summary>How far the first orbitals are converged, in hartree, from a cold and a warm start.</summary>
    private const double ColdResidual = 1e-2;
    private const double WarmResidual = 3e-4;

    /// <summary>
    /// The orbitals' residual may be this many times the tolerance. It is taken before their last filter,
    /// which gains them about another digit.
    /// </summary>
    private const double OrbitalSlack = 10;

    private readonly UnitCellProblem problem;
    private readonly FourierGrid space;
    private readonly Interaction interaction;
    private readonly BandStructure bands;
    private readonly double[] preconditioner;
    private double lastResidual;

    public KPointMap(UnitCellProblem problem, FourierGrid space, Interaction interaction, BandStructure bands)
    {
        this.problem = problem;
        this.space = space;
        this.interaction = interaction;
        this.bands = bands;
        lastResidual = problem.StartingPotential.IsEmpty ? ColdResidual : WarmResidual;

        // The inverse dielectric function of a uniform gas. The potential's mean is not screened.
        var gas = new ElectronGas(problem.Crystal.MeanDensity, problem.Settings.Broadening.SimilarSmearing);
        preconditioner = gas.Preconditioner(space.Wavenumbers);
        preconditioner[0] = 1;
    }

    public Task<ScfIterate<KPointState>> ApplyToFirstGuess()
    {
        double[] guess = problem.StartingPotential.IsEmpty ? ScreenedIons() : [.. problem.StartingPotential];
        return Apply(SpinField.WithoutSpin(guess));
    }

    public Task<ScfIterate<KPointState>> Apply(SpinField potential)
    {
        double[] input = potential.Unpolarised;
        double tolerance = problem.Settings.Tolerance;

        // The orbitals need be no better than the potential that they are found in.
        bands.Solve(input, Math.Max(lastResidual, tolerance));
        double[] density = bands.Density(bands.Statistics.Occupation);
        double[] output = interaction.Potential(density);
        double[] step = space.Transform.Convolve(Fields.Subtract(output, input), preconditioner);
        lastResidual = Fields.RootMeanSquare(step);

        var state = new KPointState(input, density);
        var iterate = new ScfIterate<KPointState>(potential, SpinField.WithoutSpin(step), lastResidual, state)
        {
            StatesAreConverged = bands.Residual < OrbitalSlack * tolerance,
        };
        return Task.FromResult(iterate);
    }

    /// <summary>The ions' potential, as a uniform gas would screen it.</summary>
    private double[] ScreenedIons()
    {
        double[] uniform = [.. Enumerable.Repeat(problem.Crystal.MeanDensity, space.Grid.Size)];
        return space.Transform.Convolve(interaction.Potential(uniform), preconditioner);
    }
}
