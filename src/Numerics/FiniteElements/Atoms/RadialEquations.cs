using Dft.Numerics.Energies;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// The Kohn-Sham equations of a neutral, spherical atom, on a <see cref="RadialMesh"/>.
/// <para>
/// The screening is what the electrons add to the nucleus's potential, as one array. Its first half is V at
/// each point. Its second half is the flux ∂e/∂ρ′ of a gradient functional, where e is the energy per volume
/// of exchange and correlation. The flux adds ∫ flux · ρ′ d³r to the potential energy.
/// </para>
/// </summary>
internal sealed class RadialEquations
{
    /// <summary>CODATA 2018.</summary>
    private const double FineStructureConstant = 1 / 137.035999084;

    /// <summary>The c of the fit (1 + c ∛Z r)⁻² to the Thomas-Fermi atom's screening function.</summary>
    private const double ThomasFermiCoefficient = 0.6057;

    /// <summary>Residuals are weighted by exp(−r/a), where a is this many bohr.</summary>
    private const double ResidualRange = 3;

    private readonly int charge;
    private readonly Functional functional;
    private readonly bool isRelativistic;
    private readonly RadialPoint[] points;

    /// <summary>The factors of −d²/dr².</summary>
    private readonly BandMatrix.Factors poisson;

    public RadialEquations(int charge, Functional functional, bool isRelativistic)
    {
        this.charge = charge;
        this.functional = functional;
        this.isRelativistic = isRelativistic;
        Mesh = isRelativistic ? RadialMesh.Fine(charge) : RadialMesh.Coarse(charge);
        points = Mesh.Points;
        poisson = Mesh.Factor(Mesh.RadialKineticEnergy(mass: Array.ConvertAll(points, _ => 0.5)));
    }

    public RadialMesh Mesh { get; }

    /// <summary>A first guess at the screening: a fit to Thomas and Fermi's, for Z − 1 electrons.</summary>
    public double[] InitialScreening()
    {
        var screening = new double[2 * points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            double r = points[i].Radius;
            double unscreenedFraction = Math.Pow(1 + ThomasFermiCoefficient * Math.Cbrt(charge) * r, -2);
            screening[i] = (charge - 1) * (1 - unscreenedFraction) / r;
        }

        return screening;
    }

    /// <summary>
    /// The factor on each entry of the screening when it is mixed or its residual measured.
    /// </summary>
    public double[] MixingWeights()
    {
        static double WeightOf(RadialPoint point) =>
            Math.Sqrt(point.Weight) * Math.Exp(-point.Radius / ResidualRange);

        double[] weights = Array.ConvertAll(points, WeightOf);
        return [.. weights, .. weights];
    }

    /// <summary>The radial equation of one l in a screening.</summary>
    /// <param name="l">The angular momentum.</param>
    /// <param name="screening">The screening.</param>
    /// <param name="mesh"><see cref="Mesh"/>, or an inner part of it.</param>
    public RadialHamiltonian Hamiltonian(int l, double[] screening, RadialMesh mesh)
    {
        double[] potential = [.. mesh.Points.Select((point, i) => screening[i] - charge / point.Radius)];
        double[] flux = screening[points.Length..];
        return new RadialHamiltonian(mesh, l, potential, flux, isRelativistic ? FineStructureConstant : 0);
    }

    /// <summary>
    /// The screening that some states make, and their total energy
    /// Σ electrons · ε + ∫ (e + ½ρV_Hartree − ρV − flux · ρ′) d³r.
    /// </summary>
    /// <param name="states">The occupied states.</param>
    /// <param name="input">
    /// The screening in which they were found, which has the V and the flux above.
    /// </param>
    public (double[] Screening, double Energy) ScreeningOf(State[] states, double[] input)
    {
        double[] radialDensity = RadialDensity(states);
        double[] hartreeTimesRadius = SolvePoisson(radialDensity);

        var output = new double[input.Length];
        double energy = states.Sum(state => state.Electrons * state.Level);
        for (int i = 0; i < points.Length; i++)
        {
            var (node, _, r, weight, _) = points[i];
            int fluxIndex = points.Length + i;
            double area = 4 * Math.PI * r * r;
            double density = radialDensity[node] / area;
            double gradient = AreaTimesDensitySlope(states, points[i]) / area;

            // At the wall rV is Z, and not zero. The solution rV = Zr / Wall of (rV)″ = 0 makes that up.
            double hartree = hartreeTimesRadius[node] / r + charge / Mesh.Wall;
            var (exchangeCorrelation, byDensity, byGradient) = functional.At(density, gradient * gradient);
            output[i] = hartree + byDensity;
            output[fluxIndex] = 2 * byGradient * gradient;

            double densityTerms = exchangeCorrelation + density * (hartree / 2 - input[i]);
            energy += weight * area * (densityTerms - gradient * input[fluxIndex]);
        }

        return (output, energy);
    }

    /// <summary>4πr²ρ = Σ electrons · P², at the nodes.</summary>
    private static double[] RadialDensity(State[] states)
    {
        var terms = states.Select(state => Fields.Scale(Fields.Multiply(state.P, state.P), state.Electrons));
        return terms.Aggregate((sum, term) => Fields.Add(sum, term));
    }

    /// <summary>4πr²ρ′ = Σ 2 electrons · P rR′, at a point.</summary>
    private static double AreaTimesDensitySlope(State[] states, RadialPoint point) =>
        states.Sum(state => 2 * state.Electrons * state.P[point.Node] * point.Slope(state.P));

    /// <summary>Solves (rV)″ = −4πrρ, for the rV that is zero at both ends.</summary>
    private double[] SolvePoisson(double[] radialDensity)
    {
        var source = new double[Mesh.Nodes];
        foreach (var point in points)
            source[point.Node] += point.Weight * radialDensity[point.Node] / point.Radius;

        return poisson.Solve(source);
    }

    /// <summary>A solution: the electrons in its shell, its level ε, and P at the nodes.</summary>
    public sealed record State(double Electrons, double Level, double[] P);
}
