using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Energies;

/// <summary>
/// E = ∫ e(n, |∇n|²), where n is the valence density plus the ions' model cores, and v = ∂e/∂n − ∇·(2 ∂e/∂|∇n|² ∇n).
/// Gradients are taken in Fourier space, on the grid's sphere of waves.
/// </summary>
internal sealed class ExchangeCorrelation(FourierGrid space, Crystal crystal, Functional functional)
{
    private readonly AtomicField? cores = crystal.Species.Any(ion => ion.Core is not null) ? new(space, crystal, ion => ion.Core) : null;

    public double Energy(double[] density) => Total(Evaluate(density));

    public double[] EnergyDensity(double[] density) => Evaluate(density).Energy;

    public double[] Potential(double[] density) => Potential(Evaluate(density));

    /// <summary>What v exerts on the listed atoms' cores.</summary>
    public Vec3[] Forces(double[] density, IReadOnlyList<int> atoms) => cores?.Forces(Potential(density), atoms) ?? new Vec3[atoms.Count];

    /// <summary>∂E/∂ε = E − ∫ ρ v − 2 ∫ ∂e/∂|∇n|² ∇n ⊗ ∇n + ∫ v ∂ρ_core/∂ε.</summary>
    public Mat3 StrainDerivative(double[] density)
    {
        var terms = Evaluate(density);
        var potential = Potential(terms);
        Vec3 Row(int axis) => Vec3.Of(other => space.Integrate(terms.Flux[axis], terms.Gradient[other]));
        return (Total(terms) - space.Integrate(density, potential)) * Mat3.Identity - (terms.Flux.Length == 0 ? default : new Mat3(Row(0), Row(1), Row(2)))
            + (cores?.StrainDerivative(potential) ?? default);
    }

    private double Total(Terms terms) => space.Grid.PointVolume * Fields.Sum(terms.Energy);

    private double[] Potential(Terms terms)
    {
        if (terms.Flux is not [var x, var y, var z]) return terms.ByDensity;
        var (fx, fy, fz, g) = (space.Analyse(x), space.Analyse(y), space.Analyse(z), space.Sphere.Vectors);
        return Fields.Subtract(terms.ByDensity, space.Synthesise(0, i => Complex.ImaginaryOne * (g[i].X * fx[i] + g[i].Y * fy[i] + g[i].Z * fz[i])));
    }

    private Terms Evaluate(double[] valence)
    {
        double[] density = cores is null ? valence : Fields.Add(valence, cores.Values), energy = new double[density.Length], byDensity = new double[density.Length];
        double[][] gradient = functional == Functional.Pbe ? Gradient(density) : [], flux = Array.ConvertAll(gradient, part => new double[part.Length]);
        Threads.ForRanges(density.Length, 8192, (first, end) =>
        {
            for (int i = first; i < end; i++)
            {
                if (gradient is [var x, var y, var z])
                {
                    (energy[i], byDensity[i], double byGradient) = PerdewBurkeErnzerhof.At(density[i], x[i] * x[i] + y[i] * y[i] + z[i] * z[i]);
                    for (int axis = 0; axis < 3; axis++) flux[axis][i] = 2 * byGradient * gradient[axis][i];
                }
                else
                {
                    (energy[i], byDensity[i]) = LocalDensityApproximation.At(density[i]);
                }
            }
        });
        return new(energy, byDensity, gradient, flux);
    }

    private double[][] Gradient(double[] field)
    {
        var waves = space.Analyse(field);
        return [.. Enumerable.Range(0, 3).Select(axis => space.Synthesise(0, i => new Complex(0, space.Sphere.Vectors[i][axis]) * waves[i]))];
    }

    /// <summary>The flux is 2 ∂e/∂|∇n|² ∇n. It and the gradient have three components, or none in the LDA.</summary>
    private sealed record Terms(double[] Energy, double[] ByDensity, double[][] Gradient, double[][] Flux);
}
