using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Energies;

/// <summary>
/// The exchange-correlation energy on a periodic grid, and its potential:
/// <code>
/// E = ∫ e(n, |∇n|²),      v = ∂e/∂n − ∇·h,      h = 2 ∂e/∂|∇n|² ∇n
/// </code>
/// Here n is the valence density ρ plus the ions' model cores, and h is called the flux. Gradients are taken
/// in Fourier space, on the grid's sphere of waves. Every method takes the valence density alone.
/// </summary>
internal sealed class ExchangeCorrelation(FourierGrid space, Crystal crystal, Functional functional)
{
    private const int PointsPerTask = 8192;

    /// <summary>The density of the model cores, or null if no ion has one.</summary>
    private readonly AtomicField? cores = crystal.Species.Any(ion => ion.Core is not null)
        ? new AtomicField(space, crystal, ion => ion.Core)
        : null;

    public double Energy(double[] density) => Energy(Evaluate(density));

    /// <summary>e at each grid point.</summary>
    public double[] EnergyDensity(double[] density) => Evaluate(density).EnergyDensity;

    public double[] Potential(double[] density) => Potential(Evaluate(density));

    /// <summary>The force that v exerts on the model core of each of the listed atoms.</summary>
    public Vec3[] Forces(double[] density, IReadOnlyList<int> atoms)
    {
        return cores is null ? new Vec3[atoms.Count] : cores.Forces(Potential(density), atoms);
    }

    /// <summary>With ε the strain, ∂E/∂ε = E − ∫ ρ v − ∫ h ⊗ ∇n + ∫ v ∂ρ_core/∂ε.</summary>
    public Mat3 StrainDerivative(double[] density)
    {
        var terms = Evaluate(density);
        var potential = Potential(terms);
        var fromVolume = (Energy(terms) - space.Integrate(density, potential)) * Mat3.Identity;
        var fromGradient = terms.HasGradient ? FluxTimesGradient(terms) : default;
        var fromCores = cores?.StrainDerivative(potential) ?? default;
        return fromVolume - fromGradient + fromCores;
    }

    private static PointwiseTerms EvaluateLda(double[] density)
    {
        var energy = new double[density.Length];
        var byDensity = new double[density.Length];

        void EvaluateRange(int first, int end)
        {
            for (int i = first; i < end; i++)
                (energy[i], byDensity[i]) = LocalDensityApproximation.At(density[i]);
        }

        Threads.ForRanges(density.Length, PointsPerTask, EvaluateRange);
        return new PointwiseTerms(energy, byDensity, Gradient: [], Flux: []);
    }

    private PointwiseTerms EvaluatePbe(double[] density)
    {
        var energy = new double[density.Length];
        var byDensity = new double[density.Length];
        var gradient = Gradient(density);
        var flux = Array.ConvertAll(gradient, component => new double[component.Length]);

        void EvaluateRange(int first, int end)
        {
            for (int i = first; i < end; i++)
            {
                var slope = new Vec3(gradient[0][i], gradient[1][i], gradient[2][i]);
                var atPoint = PerdewBurkeErnzerhof.At(density[i], slope.LengthSquared);
                energy[i] = atPoint.Energy;
                byDensity[i] = atPoint.ByDensity;
                for (int axis = 0; axis < 3; axis++)
                    flux[axis][i] = 2 * atPoint.ByGradient * gradient[axis][i];
            }
        }

        Threads.ForRanges(density.Length, PointsPerTask, EvaluateRange);
        return new PointwiseTerms(energy, byDensity, gradient, flux);
    }

    private PointwiseTerms Evaluate(double[] valenceDensity)
    {
        var density = cores is null ? valenceDensity : Fields.Add(valenceDensity, cores.Values);
        return functional == Functional.Pbe ? EvaluatePbe(density) : EvaluateLda(density);
    }

    private double Energy(PointwiseTerms terms) => space.Grid.PointVolume * Fields.Sum(terms.EnergyDensity);

    private double[] Potential(PointwiseTerms terms)
    {
        return terms.HasGradient ? Fields.Subtract(terms.ByDensity, Divergence(terms.Flux)) : terms.ByDensity;
    }

    /// <summary>∫ h ⊗ ∇n.</summary>
    private Mat3 FluxTimesGradient(PointwiseTerms terms)
    {
        Vec3 Row(int row) => Vec3.Of(column => space.Integrate(terms.Flux[row], terms.Gradient[column]));
        return new Mat3(Row(0), Row(1), Row(2));
    }

    private double[][] Gradient(double[] field)
    {
        var waves = space.Analyse(field);
        var g = space.Sphere.Vectors;
        double[] Along(int axis) => space.Synthesise(0, i => new Complex(0, g[i][axis]) * waves[i]);
        return [Along(0), Along(1), Along(2)];
    }

    private double[] Divergence(double[][] components)
    {
        var x = space.Analyse(components[0]);
        var y = space.Analyse(components[1]);
        var z = space.Analyse(components[2]);
        var g = space.Sphere.Vectors;
        Complex Wave(int i) => Complex.ImaginaryOne * (g[i].X * x[i] + g[i].Y * y[i] + g[i].Z * z[i]);
        return space.Synthesise(0, Wave);
    }

    /// <summary>The functional's parts at each grid point.</summary>
    /// <param name="EnergyDensity">e.</param>
    /// <param name="ByDensity">∂e/∂n.</param>
    /// <param name="Gradient">The three components of ∇n, or none in the LDA.</param>
    /// <param name="Flux">The three components of h, or none in the LDA.</param>
    private sealed record PointwiseTerms(
        double[] EnergyDensity,
        double[] ByDensity,
        double[][] Gradient,
        double[][] Flux
    )
    {
        public bool HasGradient => Gradient.Length > 0;
    }
}
