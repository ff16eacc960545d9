using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Potentials;

/// <summary>
/// How strongly an ion scatters its electrons into short waves: Σ |⟨q|V|ψ⟩|² over filled states, per unit of q. That sets the grid.
/// A weak ion gives Born's ρ q² v(q)²/2π². For any other, the states are those of one screened ion, in spherical Bessel waves.
/// </summary>
internal static class Scattering
{
    /// <summary>The radius of the ion's container, in Wigner-Seitz radii.</summary>
    private const double Container = 3;

    /// <summary>In bohr. An atom with more room than this is as good as alone.</summary>
    private const double LargestCell = 5;

    private const double ShortestWave = 30, RadialStep = 0.025;

    private static readonly ConditionalWeakTable<Ion, Tuple<(double, double), Func<double, double>>> Latest = [];

    public static Func<double, double> Strength(Ion ion, double atomicVolume, double smearing)
    {
        if (Latest.TryGetValue(ion, out var known) && known.Item1 == (atomicVolume, smearing)) return known.Item2;
        double Born(double q) => ion.Valence / atomicVolume * Math.Pow(q * ion.Local.At(q), 2) / (2 * Math.PI * Math.PI);
        var strength = ion.IsNonlocal || IsDeep(ion) ? OfStates(ion, Math.Min(LargestCell, Math.Cbrt(3 * atomicVolume / (4 * Math.PI))), smearing) : Born;
        Latest.AddOrUpdate(ion, new((atomicVolume, smearing), strength));
        return strength;
    }

    /// <summary>A potential without a repulsive core, as hydrogen's is, piles its electrons on the nucleus.</summary>
    private static bool IsDeep(Ion ion) => ion.Local.At(0) < 2 * ion.Valence;

    private static Func<double, double> OfStates(Ion ion, double cell, double smearing)
    {
        // The screening cloud is a Gaussian with the second moment of a uniform one.
        const double WaveStep = 2 * FormFactor.TableStep;
        double[] waves = [.. Enumerable.Range(0, FormFactor.TableLength / 2).Select(j => (j + 0.5) * WaveStep)];
        double[] neutral = Array.ConvertAll(waves, q => (q * q * ion.Local.At(q) + 4 * Math.PI * ion.Valence * Math.Exp(-q * q * cell * cell / 10)) * WaveStep / (2 * Math.PI * Math.PI));
        double[] radii = [.. Enumerable.Range(0, (int)(Container * cell / RadialStep)).Select(i => (i + 0.5) * RadialStep)];
        double[] potential = Array.ConvertAll(radii, r => waves.Select((q, j) => neutral[j] * Spherical.Bessel(0, q * r)).Sum());
        double wall = radii.Length * RadialStep, spacing = Math.PI / wall;

        // States fill until the ion's own cell is neutral. Hot electrons reach deeper into the ion, and scatter more.
        var density = new double[Spherical.LargestAngularMomentum + 1, (int)(ShortestWave / spacing)];
        State[] states = [.. Enumerable.Range(0, density.GetLength(0)).SelectMany(l => States(ion, l, radii, potential, cell, density.GetLength(1)))];
        double Electrons(State state, double level) => 2 * (2 * state.AngularMomentum + 1) * MathNet.Numerics.SpecialFunctions.Logistic((level - state.Energy) / smearing);
        double fermiLevel = MathNet.Numerics.RootFinding.Bisection.FindRoot(level => states.Sum(state => Electrons(state, level) * state.ShareInCell) - ion.Valence, -1e5, 1e5, 1e-7);
        foreach (var state in states)
            for (int n = 0; n < state.Scattered.Length; n++) density[state.AngularMomentum, n] += Electrons(state, fermiLevel) * state.Scattered[n] / spacing;

        return q => Enumerable.Range(0, density.GetLength(0)).Sum(l => (int)Math.Round(q / spacing - 1 - l / 2.0) is var n && n >= 0 && n < density.GetLength(1) ? density[l, n] : 0);
    }

    private static IEnumerable<State> States(Ion ion, int l, double[] radii, double[] potential, double cell, int count)
    {
        double wall = radii.Length * RadialStep;
        double[] waves = [.. Enumerable.Range(1, count).Select(n =>
            MathNet.Numerics.RootFinding.Bisection.FindRoot(x => Spherical.Bessel(l, x), (n + l / 2.0 - 0.45) * Math.PI, (n + l / 2.0 + 0.1) * Math.PI, 1e-10) / wall)];
        var basis = Matrix<double>.Build.Dense(radii.Length, count, (i, n) => radii[i] * Spherical.Bessel(l, waves[n] * radii[i]));
        var norms = basis.ColumnNorms(2);
        basis = basis.NormalizeColumns(2);
        var scatterer = basis.TransposeThisAndMultiply(basis.MapIndexed((i, _, value) => potential[i] * value));
        foreach (var projector in ion.Projectors.Where(projector => projector.AngularMomentum == l))
        {
            var overlaps = Vector<double>.Build.Dense(count, n => projector.Transform(waves[n]) / (norms[n] * Math.Sqrt(RadialStep)));
            scatterer += projector.Energy * overlaps.OuterProduct(overlaps);
        }

        var solved = (scatterer + Matrix<double>.Build.DenseOfDiagonalArray(Array.ConvertAll(waves, q => q * q / 2))).Evd(Symmetricity.Symmetric);
        return solved.EigenVectors.EnumerateColumns().Take(count / 4).Select((state, s) => new State(
            l, solved.EigenValues[s].Real, (basis * state).Where((_, i) => radii[i] < cell).Sum(u => u * u), [.. (scatterer * state).Select(amplitude => amplitude * amplitude)]));
    }

    private sealed record State(int AngularMomentum, double Energy, double ShareInCell, double[] Scattered);
}
