using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Potentials;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Generation;

/// <summary>
/// One angular momentum of a potential. It has two reference states of the atom, and for each a soft
/// pseudo-orbital φ that equals it outside a sphere. Inside, the two φ have the same norms and overlap as the
/// true states. That is the generalised norm conservation of Vanderbilt, Phys. Rev. B 41, 7892 (1990), by
/// which the potential scatters rightly at both energies, and to first order near each.
/// </summary>
internal sealed class Channel
{
    /// <summary>The first reference energy of a channel with no valence shell, in hartree.</summary>
    private const double EmptyChannelEnergy = 0.05;

    /// <summary>The size of the basis in the sphere. With 11, copper's d shell is no softer.</summary>
    private const int Polynomials = 9;

    /// <summary>An unbound wave is faded out around this many bohr beyond the sphere.</summary>
    private const double FadeDistance = 11;

    /// <summary>It fades over this many bohr, which adds only long waves to it.</summary>
    private const double FadeWidth = 2.5;

    private static readonly LineRule OverlapRule = LineRule.Gauss(160);

    private readonly int l;
    private readonly double radius;
    private readonly ReferenceState[] states;

    /// <summary>r φ inside the sphere, for each state.</summary>
    private readonly Polynomial[] interiors;

    /// <param name="atom">The all-electron atom.</param>
    /// <param name="shells">Its valence shells with this angular momentum: two at most.</param>
    /// <param name="l">The angular momentum.</param>
    /// <param name="recipe">The element's recipe.</param>
    public Channel(RadialAtom atom, Shell[] shells, int l, Recipe recipe)
    {
        this.l = l;
        radius = recipe.Channels[l].Radius;

        var first = shells.Length > 0 ? Bound(shells[0]) : Unbound(atom, EmptyChannelEnergy);
        double secondEnergy = first.Energy + recipe.Channels[l].EnergyGap;
        var second = shells.Length > 1 ? Bound(shells[1]) : Unbound(atom, secondEnergy);
        states = [first, second];

        var softener = new Softener(l, radius, recipe.Spacing, recipe.Channels[l].Emphasis, Polynomials);
        var lower = softener.Soften(first.Wave, Overlap(first.Wave, first.Wave), overlaps: []);
        var overlapWithLower = (lower, Overlap(first.Wave, second.Wave));
        var upper = softener.Soften(second.Wave, Overlap(second.Wave, second.Wave), [overlapWithLower]);
        interiors = [lower, upper];
    }

    /// <summary>r φ of the first state or the second.</summary>
    public double PseudoOrbital(int state, double r) =>
        r < radius ? interiors[state].Evaluate(r) : states[state].Wave(r);

    /// <summary>
    /// Vanderbilt's Σ |χᵢ⟩ (B⁻¹)ᵢⱼ ⟨χⱼ|, with χ = (ε − T − V_local) φ and Bᵢⱼ = ⟨φᵢ|χⱼ⟩, as two orthonormal
    /// projectors. Relativity leaves B slightly asymmetric, so its symmetric part is used, as Hamann does.
    /// </summary>
    public Projector[] Projectors(LocalPotential local)
    {
        int count = (int)Math.Round(Math.Max(radius, local.Radius) / Projector.Step) + 1;
        Matrix<double> Tabulate(Func<int, double, double> function) =>
            Matrix<double>.Build.Dense(count, states.Length, (i, state) =>
                function(state, i * Projector.Step)
            );

        var chi = Tabulate((state, r) => Chi(state, r, local));
        var b = Projector.Step * Tabulate(PseudoOrbital).TransposeThisAndMultiply(chi);
        var overlaps = Projector.Step * chi.TransposeThisAndMultiply(chi);
        var (inverseEnergies, combinations) = DenseAlgebra.Eigenpairs((b + b.Transpose()) / 2, overlaps);

        Projector ProjectorOf(double inverseEnergy, int index)
        {
            // An eigenvector's sign is arbitrary.
            var values = chi * combinations.Column(index);
            double sign = Math.Sign(values[values.AbsoluteMaximumIndex()]);
            return new Projector(l, 1 / inverseEnergy, [.. sign * values]);
        }

        return [.. inverseEnergies.Select(ProjectorOf)];
    }

    private static ReferenceState Bound(Shell shell) => new(shell.Level, r => r * shell.Radial[r]);

    /// <summary>A scattered wave, normalised in the sphere, and faded so that it has a transform.</summary>
    private ReferenceState Unbound(RadialAtom atom, double energy)
    {
        var scattered = atom.ScatteredWave(l, energy);
        double Faded(double r) =>
            r * scattered[r] * SpecialFunctions.Erfc((r - radius - FadeDistance) / FadeWidth);

        double size = Math.Sqrt(Overlap(Faded, Faded));
        return new ReferenceState(energy, r => Faded(r) / size);
    }

    /// <summary>r χ. Outside the sphere, φ solves the atom's own equation.</summary>
    private double Chi(int state, double r, LocalPotential local)
    {
        double orbital = PseudoOrbital(state, r);
        if (r == 0)
            return 0;

        if (r > radius - Projector.Step / 2)
            return (local.AllElectron(r) - local.Screened(r)) * orbital;

        double curvature = interiors[state].Differentiate().Differentiate().Evaluate(r);
        double kinetic = (l * (l + 1) * orbital / (r * r) - curvature) / 2;
        return (states[state].Energy - local.Screened(r)) * orbital - kinetic;
    }

    /// <summary>∫ P₁P₂ dr in the sphere. It is taken over √r, in which the nodes are evenly spread.</summary>
    private double Overlap(Func<double, double> one, Func<double, double> other) =>
        OverlapRule.Integrate(root => 2 * root * one(root * root) * other(root * root), 0, Math.Sqrt(radius));

    /// <summary>A solution of the all-electron atom: its energy ε, and P = rR.</summary>
    private sealed record ReferenceState(double Energy, Func<double, double> Wave);
}
