using System.Numerics;

namespace Dft.Numerics.Corrector;

/// <summary>The electrons around a defect, at the end of a self-consistency loop.</summary>
/// <param name="Configuration">The atoms.</param>
/// <param name="Potential">The last potential that was sampled.</param>
/// <param name="Response">What the sampling points found in it.</param>
/// <param name="Density">The density everywhere, interpolated from that.</param>
/// <param name="Mixer">The loop's history, which ends with this iteration.</param>
internal sealed record CorrectorState(
    Configuration Configuration,
    double[] Potential,
    Response Response,
    double[] Density,
    PulayMixer Mixer
)
{
    public double Residual => ResidualOf(Step, Configuration);

    /// <summary>The Hamiltonian after one more step, which is the one that the forces belong to.</summary>
    public TrialHamiltonian Improved => new(Fields.Add(Potential, Step), Configuration.Atoms);

    /// <summary>
    /// The density, plus a uniform gas's response to one more step: ρ − χ δV. Energies need it. In a long
    /// window, the Hartree energy of the raw density's error is as large as a stacking fault's energy.
    /// </summary>
    public double[] ImprovedDensity
    {
        get
        {
            var predictor = Configuration.Predictor;
            double[] susceptibility = Array.ConvertAll(predictor.Space.Wavenumbers, predictor.Gas.Response);
            return Fields.Subtract(Density, predictor.Space.Transform.Convolve(Step, susceptibility));
        }
    }

    /// <summary>δV, the preconditioned change of the potential that the last iteration asked for.</summary>
    private double[] Step => Mixer.Residuals[^1];

    /// <summary>
    /// The size of a step. Its square is spread over one atom's volume and not over the block's, so that it
    /// does not depend on how large the block is.
    /// </summary>
    public static double ResidualOf(double[] step, Configuration configuration) =>
        Fields.RootMeanSquare(step) * Math.Sqrt(configuration.Predictor.Block.Perfect.Atoms.Length);

    /// <summary>
    /// The potential to try next. If the atoms have moved, the baseline moves with them, and the corrector
    /// stays as it was.
    /// </summary>
    public double[] NextPotential(Configuration next)
    {
        double[] mixed = Mixer.NextInput();
        if (next == Configuration)
            return mixed;

        double[] corrector = Fields.Subtract(mixed, Configuration.BaselinePotential);
        return Fields.Add(next.BaselinePotential, corrector);
    }

    /// <summary>One of each set of equivalent atoms, among some that the symmetry permutes.</summary>
    public int[] Distinct(IReadOnlyList<int> atoms) => [.. atoms.Where(atom => Images(atom).Min() == atom)];

    /// <summary>
    /// Hellmann-Feynman forces (the paper, §6.2). They err to first order in the residual, so they are taken
    /// in the <see cref="ImprovedDensity"/>.
    /// </summary>
    /// <param name="atoms">The atoms whose forces are wanted.</param>
    /// <param name="projectorChanges">
    /// For the <see cref="Distinct"/> ones, the force on their projectors less that in the perfect crystal.
    /// Empty if every potential is local.
    /// </param>
    public Vec3[] Forces(IReadOnlyList<int> atoms, IReadOnlyList<Vec3> projectorChanges)
    {
        var block = Configuration.Predictor.Block;

        // Symmetrising shares an atom's vector among its images, so each is weighted by their number.
        var changes = new Vec3[block.Sites.Length];
        foreach (var (change, atom) in projectorChanges.Zip(Distinct(atoms)))
            changes[atom] = Images(atom).Distinct().Count() * change;

        changes = block.Symmetrise(Configuration.Sampling.Group, changes);

        var localForces = Configuration.Interaction.Forces(ImprovedDensity, atoms);
        return Vec3.Add(localForces, atoms.Select(atom => ProjectorForceInCrystal(atom) + changes[atom]));
    }

    /// <summary>
    /// The same forces without a further pass, from a <see cref="Response"/> that has the projectors' too.
    /// They lack −∫ (V_out − V_in) ∂ρ/∂x, where ∂ρ/∂x is the self-consistent change of the density as the
    /// atom moves. Its <see cref="PseudoAtom"/> stands in for that (Chan, Bohnen and Ho, Phys. Rev. B 47,
    /// 4771, 1993).
    /// </summary>
    /// <param name="resolved">The atoms that the response has forces for.</param>
    public Vec3[] ForcesOfLastPass(IReadOnlyList<int> resolved)
    {
        var predictor = Configuration.Predictor;
        var sphere = predictor.Space.Sphere;
        var step = predictor.Space.Analyse(Step);

        // The step is the residual V_out − V_in, divided by the gas's dielectric function.
        Complex[] ResidualInCloud(PseudoAtom pseudoAtom) =>
            [
                .. step.Zip(sphere.Vectors, (wave, g) =>
                    wave * predictor.Gas.Dielectric(g.Length) * pseudoAtom.At(g.Length).Density
                ),
            ];

        var convolutions = predictor.PseudoAtoms.ToDictionary(
            pair => pair.Key,
            pair => ResidualInCloud(pair.Value)
        );
        Vec3 NonlocalAndMissing(int slot)
        {
            var (ion, position) = Configuration.Atoms.Atoms[resolved[slot]];
            var missing = -sphere.Gradient(convolutions[ion], position);
            return ProjectorForceInCrystal(resolved[slot]) + Response.ProjectorForces[slot] + missing;
        }

        var localForces = Configuration.Interaction.Forces(Density, resolved);
        return Vec3.Add(localForces, Threads.Map(resolved.Count, NonlocalAndMissing));
    }

    private Vec3 ProjectorForceInCrystal(int atom)
    {
        var predictor = Configuration.Predictor;
        var site = predictor.Block.Sites[atom];
        return site.IsInterstitial ? default : predictor.Bulk.ProjectorForces[site.Basis];
    }

    private IEnumerable<int> Images(int atom) =>
        Configuration.Sampling.Group.Select(operation =>
            Configuration.Predictor.Block.ImageOf(atom, operation)
        );
}
