namespace Dft.Numerics.Corrector;

/// <summary>One iterate of the coarse-grained self-consistency loop: a potential, and the density that it gave.</summary>
internal sealed record CorrectorState(Configuration Configuration, double[] Potential, Response Response, double[] Density, PulayMixer Mixer)
{
    /// <summary>The preconditioned residual's norm, spread over one atom's volume so that it does not depend on the block's size.</summary>
    public double Residual => Fields.RootMeanSquare(Step) * Math.Sqrt(Configuration.Predictor.Cell.Perfect.Atoms.Length);

    /// <summary>The Hamiltonian after one more step, which is the one that the forces belong to.</summary>
    public TrialHamiltonian Improved => new(Fields.Add(Potential, Step), Configuration.Atoms);

    /// <summary>
    /// The density with the gas's answer to one more step. Energies need it: in a long window, the Hartree energy of the raw density's
    /// error is as large as a stacking fault's.
    /// </summary>
    public double[] ImprovedDensity
    {
        get
        {
            var (space, gas) = (Configuration.Predictor.Space, Configuration.Predictor.Gas);
            return Fields.Subtract(Density, space.Transform.Convolve(Step, Array.ConvertAll(space.Wavenumbers, gas.Response)));
        }
    }

    private double[] Step => Mixer.Residuals[^1];

    /// <param name="configuration">The atoms.</param>
    /// <param name="potential">The potential that was sampled.</param>
    /// <param name="response">What the sampling points found.</param>
    /// <param name="last">The iterate before, perhaps for other positions of the atoms, whose history the mixer goes on from.</param>
    public static CorrectorState From(Configuration configuration, double[] potential, Response response, CorrectorState? last)
    {
        var density = configuration.Density(potential, response);
        var step = configuration.Step(potential, density);
        return new(configuration, potential, response, density,
            last is null || last.Configuration == configuration ? (last?.Mixer ?? PulayMixer.Empty).With(potential, step) : last.Mixer.MovedTo(potential, step));
    }

    /// <summary>The potential to try next. If the atoms have moved, the corrector stays and the baseline moves with them.</summary>
    public double[] NextPotential(Configuration next) =>
        next == Configuration ? Mixer.NextInput() : Fields.Add(next.BaselinePotential, Fields.Subtract(Mixer.NextInput(), Configuration.BaselinePotential));

    /// <summary>One of each set of equivalent atoms, among some that the symmetry permutes.</summary>
    public int[] Distinct(IReadOnlyList<int> atoms) => [.. atoms.Where(atom => Images(atom).Min() == atom)];

    /// <summary>Hellmann-Feynman forces. They are first order in the residual, so they are those of the <see cref="ImprovedDensity"/>.</summary>
    /// <param name="atoms">The atoms whose forces are wanted.</param>
    /// <param name="projectorChanges">For the <see cref="Distinct"/> ones, what their projectors feel beyond the perfect crystal's. Empty if all are local.</param>
    public Vec3[] Forces(IReadOnlyList<int> atoms, IReadOnlyList<Vec3> projectorChanges)
    {
        var (predictor, cell) = (Configuration.Predictor, Configuration.Predictor.Cell);
        var changes = new Vec3[cell.Sites.Length];
        foreach (var (change, atom) in projectorChanges.Zip(Distinct(atoms))) changes[atom] = Images(atom).Distinct().Count() * change;
        changes = cell.Symmetrise(Configuration.Sampling.Group, changes);
        Vec3 InCrystal(Site site) => site.IsInterstitial ? default : predictor.Bulk.ProjectorForces[site.Basis];
        return Vec3.Add(Configuration.Interaction.Forces(ImprovedDensity, atoms), atoms.Select(atom => InCrystal(cell.Sites[atom]) + changes[atom]));
    }

    private IEnumerable<int> Images(int atom) => Configuration.Sampling.Group.Select(operation => Configuration.Predictor.Cell.ImageOf(atom, operation));
}
