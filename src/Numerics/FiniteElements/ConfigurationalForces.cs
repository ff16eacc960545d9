using Dft.Numerics.FiniteElements.Electrons;
using AtomPair = Dft.Numerics.FiniteElements.Electrons.MeshedAtoms.AtomPair;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// Forces and stress from inner variations (Motamarri and Gavini, Phys. Rev. B, 2018;
/// docs/finite-elements.md, "The method").
/// </summary>
/// <remarks>
/// Space is displaced by a field Υ(x), and carries the basis with it, so there is no Pulay term:
/// <code>
///     δF = ∫ Σ : ∇Υ + sum over atoms of ∫ b · (Υ(x) − Υ(R))
/// </code>
/// Σ is Eshelby's tensor, and b is the force density on the functions of the atom at R; both are in
/// <see cref="EshelbyFields"/>. For the force on a bare nucleus, Υ is a bump function that moves the nucleus
/// rigidly. A pseudopotential needs no bump, and moves alone. For the stress, Υ is a uniform strain less the
/// bumps' share of it, so that no core is strained.
/// </remarks>
internal sealed class ConfigurationalForces
{
    /// <summary>A bump ends at this share of the way to the nearest atom.</summary>
    private const double BumpShare = 0.85;

    /// <summary>No bump has a larger radius, in bohr.</summary>
    private const double LargestBumpRadius = 3;

    /// <summary>The step, in bohr, of the central difference that gives the repulsion's slope.</summary>
    private const double DifferenceStep = 1e-4;

    private readonly MeshedAtoms system;
    private readonly ForceAccumulator total;

    /// <param name="system">The atoms and their mesh.</param>
    /// <param name="bands">The self-consistent orbitals.</param>
    /// <param name="density">Their density.</param>
    /// <param name="terms">The potentials of that density.</param>
    public ConfigurationalForces(
        MeshedAtoms system,
        MeshBands bands,
        double[][] density,
        InteractionTerms terms
    )
    {
        this.system = system;
        total = new ForceAccumulator(system.Atoms.Length);

        var fields = new EshelbyFields(system, total);
        fields.AddOrbitals(bands);
        fields.AddDensity(density, terms);

        AtomPair[] pairs = [.. system.OverlappingPairs()];
        AddRepulsion(pairs);

        total.StrainDerivative += Mat3.Sum(fields.Tensor);
        var atoms = Enumerable.Range(0, system.Atoms.Length);
        double[] bumpRadii = [.. atoms.Select(atom => BumpRadius(atom, pairs))];
        AddBumps(fields, bumpRadii);
    }

    /// <summary>The force on each atom, before symmetrisation.</summary>
    public IReadOnlyList<Vec3> Forces => total.Forces;

    /// <summary>∂F/∂ε, the free energy's derivative by strain, before symmetrisation.</summary>
    public Mat3 StrainDerivative => total.StrainDerivative.Symmetric;

    /// <summary>
    /// The polynomial of degree nine that falls from one at t = 0 to zero at t = 1, with its first four
    /// derivatives zero at both ends.
    /// </summary>
    private static (double Height, double Slope) Bump(double t)
    {
        double fifthPower = t * t * t * t * t;
        double height = 1 - fifthPower * (126 + t * (-420 + t * (540 + t * (-315 + 70 * t))));
        double slope = -630 * Math.Pow(t * (1 - t), 4);
        return (height, slope);
    }

    /// <summary>The forces between ions whose clouds overlap.</summary>
    private void AddRepulsion(AtomPair[] pairs)
    {
        foreach (AtomPair pair in pairs)
        {
            double distance = pair.Separation.Length;
            double further = system.Repulsion(pair, distance + DifferenceStep);
            double nearer = system.Repulsion(pair, distance - DifferenceStep);

            // This is half the slope, since every pair comes twice.
            Vec3 force = (further - nearer) / (4 * DifferenceStep) * pair.Separation.Unit;
            total.Add(pair.Atom, pair.Separation, force);
            total.Add(pair.Other, offset: default, -force);
        }
    }

    private double BumpRadius(int atom, AtomPair[] pairs)
    {
        if (!system.Atoms[atom].Kind.Ion.IsAllElectron)
            return 0;

        double radius = LargestBumpRadius;
        foreach (AtomPair pair in pairs.Where(pair => pair.Atom == atom))
            radius = Math.Min(radius, BumpShare * pair.Separation.Length);
        return radius;
    }

    /// <summary>
    /// With w a nucleus's bump, its force gains −∫ (∇w · Σ + w b), where b is that of all the atoms. The
    /// strain derivative gains the virial of that, less ∫ w Σ.
    /// </summary>
    private void AddBumps(EshelbyFields fields, double[] radii)
    {
        void AddPoint(ForceAccumulator sum, int atom, int point, Vec3 offset, double distance)
        {
            var (height, slope) = Bump(distance / radii[atom]);
            Vec3 gradient = slope / (distance * radii[atom]) * offset;
            Vec3 force = -(gradient * fields.Tensor[point] + height * fields.ForceDensity[point]);
            sum.Add(atom, offset, force);
            sum.StrainDerivative -= height * fields.Tensor[point];
        }

        ForceAccumulator NewSum() => new ForceAccumulator(radii.Length);
        total.Add(system.VisitPointsNearAtoms(atom => radii[atom], NewSum, AddPoint));
    }
}
